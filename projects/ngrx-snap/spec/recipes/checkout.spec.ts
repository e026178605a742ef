import { Component } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideRouter, Router } from '@angular/router';
import { RouterTestingHarness } from '@angular/router/testing';
import { runPage, settle, setUpApp } from './support';

const { routes } = runPage('docs/recipes/checkout.md');

@Component({ template: '' })
class OtherPage {}

beforeEach(() => sessionStorage.clear());

/** Starts the app anew, as a reload does. */
async function load(url: string) {
  TestBed.resetTestingModule();
  setUpApp(provideRouter([...routes, { path: '**', component: OtherPage }]));
  const harness = await RouterTestingHarness.create(url);
  return {
    go: (to: string) => harness.navigateByUrl(to).then(settle),
    step: () => harness.routeNativeElement!.querySelector('h1')!.textContent,
    click(label: string) {
      [...harness.routeNativeElement!.querySelectorAll('button')]
        .find((button) => button.textContent === label)!
        .click();
      return settle();
    },
  };
}

it('keeps the step and the return address across a reload, until the user cancels', async () => {
  const before = await load('/cart');
  await before.go('/checkout/cart');
  await before.click('Continue');

  const after = await load('/checkout/cart');
  expect(after.step()).toBe('Step 2');
  await after.click('Cancel');
  expect([TestBed.inject(Router).url, sessionStorage.length]).toEqual(['/cart', 0]);
});

it('keeps a record for each flow', async () => {
  const { go, click, step } = await load('/checkout/cart');
  await click('Continue');
  await go('/checkout/book-7');
  expect(step()).toBe('Step 1');
  await go('/checkout/cart');
  expect(step()).toBe('Step 2');
});
