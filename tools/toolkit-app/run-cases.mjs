// Runs `from-toolkit` on each of `cases.mjs`, twice. Start it in an app that has the toolkit and ngrx-snap.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { test } from 'node:test';
import { cases } from './cases.mjs';

const require = createRequire(resolve('package.json'));
const { Tree } = require('@angular-devkit/schematics');
const { SchematicTestRunner } = require('@angular-devkit/schematics/testing');
const collection = resolve('node_modules/ngrx-snap/schematics/collection.json');

async function migrate(files) {
  const runner = new SchematicTestRunner('ngrx-snap', collection);
  const tree = Tree.empty();
  const warnings = [];
  runner.logger.subscribe(({ level, message }) => level === 'warn' && warnings.push(message));
  tree.create('package.json', readFileSync('package.json'));
  for (const [name, text] of Object.entries(files)) tree.create(name, text);

  const result = await runner.runSchematic('from-toolkit', {}, tree);
  return {
    files: Object.fromEntries(Object.keys(files).map((name) => [name, result.readContent(name)])),
    report: warnings.filter((text) => !text.startsWith('Check')).join(''),
    toCheck: warnings.find((text) => text.startsWith('Check'))?.match(/(?<=^ {2})\S+/gm) ?? [],
  };
}

for (const [name, { files, after, stays = [], checks = [] }] of Object.entries(cases)) {
  test(name, async () => {
    const first = await migrate(files);
    assert.deepEqual(first.files, { ...files, ...after });
    for (const pattern of stays) assert.match(first.report, pattern);
    if (!stays.length) assert.equal(first.report, '');
    assert.deepEqual(first.toCheck, checks);
    if (after) assert.deepEqual(await migrate(first.files), { ...first, toCheck: [] });
  });
}

test('changes nothing where it cannot read the toolkit', async () => {
  const files = { 'a.ts': "import { withReset } from '@ngrx-toolkit/core';" };
  await assert.rejects(migrate(files), /Cannot find @ngrx-toolkit\/core from a\.ts/);
});
