import { parseArgs } from 'node:util';

/** The command's `values` and `positionals`. A wrong flag ends the process with a one-line message. */
export function readFlags(options) {
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    if (!error.code?.startsWith('ERR_PARSE_ARGS_')) throw error;
    // The rest of Node's message is about arguments that begin with a dash.
    const [problem] = error.message.split(/\.\s/);
    const known = Object.keys(options).map((name) => `--${name}`);
    console.error(`${problem}. Known flags: ${known.join(', ')}.`);
    process.exit(1);
  }
}
