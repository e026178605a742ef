import { TestBed } from '@angular/core/testing';
import { getState, patchState } from '@ngrx/signals';
import fc from 'fast-check';
import { MemoryStorageProvider, type StorageProvider } from 'ngrx-snap/storage';
import { captureErrors, recordChanges } from '../../spec/support/stores';
import { add, codes, debounce, emptyCart, open, record, remove } from './support';

/**
 * localStorage as Chromium has it. Each tab reads and writes a copy of its own at once. The browser puts the writes
 * in one order and tells all tabs later, and a tab passes over those that came before a write of its own.
 */
class Browser {
  readonly writes: { tab: Tab; text: string }[] = [];
  readonly tabs: Tab[] = [];

  constructor(readonly first: string | null = null) {}

  open(options = {}, state?: object) {
    const tab = new Tab(this);
    this.tabs.push(tab);
    return open(tab, options, state);
  }

  settle() {
    for (let round = 0; this.tabs.some((tab) => tab.heard < this.writes.length); round++) {
      if (round > 500) throw new Error('The tabs keep writing.');
      for (const tab of this.tabs) tab.hear();
    }
  }

  get state() {
    return JSON.parse(this.writes.at(-1)?.text ?? this.first!).state;
  }
}

class Tab implements StorageProvider {
  heard: number;
  private text: string | null;
  private onChange?: () => void;

  constructor(private readonly browser: Browser) {
    this.heard = browser.writes.length;
    this.text = browser.writes.at(-1)?.text ?? browser.first;
  }

  get = () => this.text;
  set = (_: string, text: string) => void this.browser.writes.push({ tab: this, text: (this.text = text) });
  clear = () => undefined;

  watch(_: string, onChange: () => void) {
    this.onChange = onChange;
    return () => (this.onChange = undefined);
  }

  hear() {
    const [write, ...later] = this.browser.writes.slice(this.heard);
    if (!write) return;
    this.heard++;
    if (write.tab === this || later.some(({ tab }) => tab === this)) return;
    this.text = write.text;
    this.onChange?.();
  }
}

let errors: any[];
beforeEach(() => {
  jest.useFakeTimers();
  errors = captureErrors();
});
afterEach(() => {
  TestBed.resetTestingModule();
  jest.useRealTimers();
});

it('shows what another tab saves, keeps the identity of unchanged rows, and does not echo', () => {
  const browser = new Browser(record({ rows: [{ id: 1 }, { id: 2 }] }));
  const [a, b] = [1, 2].map(() => browser.open({}, { rows: [] }));
  const [changes, row] = [recordChanges(b), b.rows()[1]];
  patchState(a, { rows: [{ id: 2 }, { id: 3 }] });
  debounce();
  browser.settle();
  debounce();
  expect(b.rows()).toEqual([{ id: 2 }, { id: 3 }]);
  expect(b.rows()[0]).toBe(row);
  expect([changes.map(({ origin }) => origin), browser.writes.length]).toEqual([['storage'], 1]);
});

it('keeps the changes of three tabs that write at the same moment', () => {
  const browser = new Browser(record({ lines: ['old', 'gone'] }));
  const tabs = ['a', 'b', 'c'].map((line) => {
    const tab = browser.open();
    patchState(tab, add(line));
    return tab;
  });
  patchState(tabs[0], remove('gone'));
  debounce();
  browser.settle();
  expect([...browser.state.lines].sort()).toEqual(['a', 'b', 'c', 'old']);
  for (const tab of tabs) expect(getState(tab)).toEqual(browser.state);
});

it('mends the lost write of a tab that has closed', () => {
  const browser = new Browser();
  const [closing, witness, late] = [browser.open(), browser.open(), browser.open()];
  patchState(closing, add('a'));
  closing.destroy();
  patchState(late, add('b'));
  debounce();
  browser.settle();
  expect([witness.lines(), late.lines()]).toEqual(Array(2).fill(['b', 'a']));
});

it('does not bring back a line that was removed after its write had been overtaken', () => {
  const browser = new Browser();
  const [a, b, c] = [browser.open(), browser.open(), browser.open()];
  patchState(a, add('a'));
  debounce();
  browser.tabs[1].hear();
  patchState(b, remove('a'));
  patchState(c, add('c'));
  debounce();
  browser.settle();
  expect([a.lines(), b.lines(), c.lines()]).toEqual(Array(3).fill(['c']));
});

it.each([0, 1])('lets the later change win, also if tab %i saves first', (first) => {
  const browser = new Browser();
  const tabs = [browser.open(), browser.open()];
  patchState(tabs[0], { note: 'earlier' });
  jest.advanceTimersByTime(10);
  patchState(tabs[1], { note: 'later' });
  jest.advanceTimersByTime(10);
  void tabs[first].saveToStorage();
  browser.settle();
  debounce();
  browser.settle();
  expect(tabs.map((tab) => tab.note())).toEqual(['later', 'later']);
});

it('takes a record that was put there by hand as it is', () => {
  const memory = new MemoryStorageProvider();
  const store = open(memory);
  patchState(store, add('a'));
  debounce();
  memory.set('cart', record({ lines: ['b'] }));
  expect(store.lines()).toEqual(['b']);
});

it('keeps its state, and writes nothing, when another tab clears the record', () => {
  const memory = new MemoryStorageProvider();
  const [a, b] = [open(memory), open(memory)];
  patchState(b, add('b'));
  debounce();
  void a.clearStorage();
  debounce();
  expect([b.lines(), memory.get('cart')]).toEqual([['b'], null]);
});

it('without syncTabs shows nothing of other tabs, and still overwrites nothing of theirs', () => {
  const browser = new Browser();
  const [a, b] = [browser.open(), browser.open({ syncTabs: false })];
  for (const [tab, line] of [
    [a, 'a'],
    [b, 'b'],
    [b, 'c'],
  ]) {
    patchState(tab, add(line));
    debounce();
    browser.settle();
  }
  expect([[...a.lines()].sort(), b.lines()]).toEqual([
    ['a', 'b', 'c'],
    ['b', 'c'],
  ]);
  void b.loadFromStorage();
  expect(b.lines()).toEqual(a.lines());
});

it('counts each change once with a merge of the application', () => {
  const merge = (base: any, local: any, stored: any) => ({ count: stored.count + local.count - base.count });
  const browser = new Browser();
  const tabs = [1, 10].map((count) => {
    const tab = browser.open({ merge }, { count: 0 });
    patchState(tab, { count });
    return tab;
  });
  debounce();
  browser.settle();
  expect(tabs.map((tab) => tab.count())).toEqual([11, 11]);
});

it('falls back on the default if that merge fails', () => {
  const store = new Browser(record({ lines: ['a'] })).open({ merge: () => undefined });
  expect([store.lines(), codes(errors)]).toEqual([['a'], ['conflict']]);
});

it('converges with no line lost or brought back, in any order of changes, saves and late news', () => {
  const event = fc.tuple(
    fc.constantFrom('add', 'remove', 'note', 'save', 'save', 'hear', 'hear', 'hear', 'settle'),
    fc.nat(3),
  );
  const property = fc.property(fc.array(event, { maxLength: 80, size: 'max' }), (script) => {
    const expected = new Set(['x', 'y', 'z']);
    const browser = new Browser(record({ ...emptyCart, lines: [...expected] }));
    const tabs = [0, 1, 2, 3].map(() => browser.open({ debounceTime: 5000 }));
    // People take longer to remove a line than tabs take to hear of it.
    let removable = [...expected];

    for (const [index, [action, at]] of script.entries()) {
      jest.advanceTimersByTime(1);
      const old = removable.find((line) => tabs[at].lines().includes(line));
      if (action === 'add') {
        patchState(tabs[at], add(`line ${index}`));
        expected.add(`line ${index}`);
      } else if (action === 'remove' && old) {
        patchState(tabs[at], remove(old));
        expected.delete(old);
      } else if (action === 'note') patchState(tabs[at], { note: `note ${index}` });
      else if (action === 'save') void tabs[at].saveToStorage();
      else if (action === 'hear') browser.tabs[at].hear();
      else if (action === 'settle') {
        browser.settle();
        removable = [...browser.state.lines].reverse();
      }
    }
    jest.advanceTimersByTime(10_000);
    browser.settle();

    expect([...browser.state.lines].sort()).toEqual([...expected].sort());
    for (const tab of tabs) expect(getState(tab)).toEqual(browser.state);
    const written = browser.writes.length;
    for (const tab of tabs) tab.destroy();
    expect(browser.writes).toHaveLength(written);
  });
  fc.assert(property, { numRuns: 300 });
});
