// node --expose-gc bench/in-node.mjs <bundle> [<arguments of measure, as JSON>]
// Prints one line's samples as JSON, or the list of lines. A process for each keeps lines from slowing each other.
import { JSDOM } from 'jsdom';
import { pathToFileURL } from 'node:url';

const { window } = new JSDOM('', { url: 'http://127.0.0.1/', pretendToBeVisual: true, storageQuota: 1e9 });
const { document, localStorage, sessionStorage, Node } = window;
Object.assign(globalThis, { window, document, localStorage, sessionStorage, Node });

const [bundle, call] = process.argv.slice(2);
await import(pathToFileURL(bundle));
const result = call ? await globalThis.bench.measure(...JSON.parse(call)) : globalThis.bench.lines;

// The peers leave timers behind.
process.stdout.write(JSON.stringify(result), () => process.exit());
