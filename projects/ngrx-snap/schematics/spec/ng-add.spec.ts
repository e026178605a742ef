import { Tree } from '@angular-devkit/schematics';
import { SchematicTestRunner } from '@angular-devkit/schematics/testing';
import { lastValueFrom } from 'rxjs';
import { ngAdd } from '../ng-add';

// The package manager's spinner: an ES module that Jest cannot load, and that no test reaches.
jest.mock('ora', () => ({}));

async function addTo(manifest: object, installedAngular?: string) {
  const runner = new SchematicTestRunner('ngrx-snap', require.resolve('../collection.json'));
  const tree = Tree.empty();
  tree.create('package.json', JSON.stringify(manifest));
  if (installedAngular) {
    tree.create('node_modules/@angular/core/package.json', JSON.stringify({ version: installedAngular }));
  }
  const result = await lastValueFrom(runner.callRule(ngAdd(), tree) as any);

  return { manifest: (result as Tree).readJson('package.json'), tasks: runner.tasks.map(({ name }) => name) };
}

describe('ng add', () => {
  it.each([
    ['^21.2.0', undefined, '^21.0.0'],
    ['~22.0.0-rc.1', undefined, '^22.0.0'],
    ['21', undefined, '^21.0.0'],
    ['^21.0.0 || ^22.0.0', '22.3.1', '^22.0.0'],
    ['catalog:', '21.0.9', '^21.0.0'],
  ])('gives an app on Angular %s (installed: %s) @ngrx/signals %s', async (range, installed, signals) => {
    expect(await addTo({ dependencies: { '@angular/core': range } }, installed)).toEqual({
      manifest: { dependencies: { '@angular/core': range, '@ngrx/signals': signals } },
      tasks: ['node-package'],
    });
  });

  it("keeps the manifest's order, indentation and line ends", async () => {
    const manifest = (added: string) =>
      `{\r\n\t"dependencies": {\r\n\t\t"@angular/core": "21",\r\n${added}\t\t"rxjs": "7"\r\n\t}\r\n}\r\n`;
    const runner = new SchematicTestRunner('ngrx-snap', require.resolve('../collection.json'));
    const tree = Tree.empty();
    tree.create('package.json', manifest(''));
    await lastValueFrom(runner.callRule(ngAdd(), tree) as any);

    expect(tree.readText('package.json')).toBe(manifest('\t\t"@ngrx/signals": "^21.0.0",\r\n'));
  });

  it.each(['dependencies', 'devDependencies', 'peerDependencies'])(
    'leaves an app alone that has it in %s',
    async (section) => {
      const manifest = { [section]: { '@angular/core': '^21.2.0', '@ngrx/signals': '21.0.1' } };

      expect(await addTo(manifest)).toEqual({ manifest, tasks: [] });
    },
  );

  it.each([undefined, 'latest', '^21.0.0 || ^22.0.0'])(
    'does not guess when Angular is %s and not installed',
    async (range) => {
      await expect(addTo({ dependencies: { '@angular/core': range } })).rejects.toThrow(/which Angular/);
    },
  );
});
