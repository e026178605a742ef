import { expect, type Locator, type Page } from '@playwright/test';

/** The shop in one tab, as a visitor sees it. For a second tab: `await Shop.open(await context.newPage())`. */
export class Shop {
  readonly search: Locator;
  readonly rows: Locator;
  readonly titles: Locator;
  readonly editor: Locator;
  readonly cartLines: Locator;
  readonly cartCount: Locator;
  readonly cartTotal: Locator;
  readonly user: Locator;
  readonly progress: Locator;
  readonly toasts: Locator;
  readonly storageError: Locator;

  constructor(readonly page: Page) {
    this.search = page.getByLabel('Search titles');
    this.rows = page.getByRole('list', { name: 'Books' }).getByRole('listitem');
    this.titles = this.rows.locator('.title');
    this.editor = page.getByRole('form', { name: 'Edit book' });
    this.cartLines = page.getByRole('list', { name: 'Cart lines' }).getByRole('listitem');
    this.cartCount = page.getByTestId('cart-count');
    this.cartTotal = page.getByTestId('cart-total');
    this.user = page.getByRole('combobox', { name: 'User' });
    this.progress = page.getByRole('progressbar');
    this.toasts = page.getByRole('log', { name: 'Notifications' });
    this.storageError = page.getByTestId('storage-error');
  }

  /** Opens the catalogue and waits for its first page. */
  static async open(page: Page, url = '/'): Promise<Shop> {
    const shop = new Shop(page);
    await page.goto(url);
    await expect(shop.rows).toHaveCount(10);
    return shop;
  }

  row(title: string): Locator {
    return this.rows.filter({ has: this.page.getByText(title, { exact: true }) });
  }

  button(name: string): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  link(name: string): Locator {
    return this.page.getByRole('main').getByRole('link', { name, exact: true });
  }

  async goTo(name: 'Catalogue' | 'Orders' | 'Cart'): Promise<void> {
    await this.page.getByRole('navigation', { name: 'Main' }).getByRole('link', { name }).click();
    await expect(this.page.getByRole('heading', { level: 1 })).toHaveText(name);
  }

  async addToCart(title: string): Promise<void> {
    await this.button(`Add to cart: ${title}`).click();
  }

  /** Opens a row's editor, fills the fields by their labels, and saves. */
  async edit(title: string, fields: Partial<Record<'Title' | 'Price' | 'EAN-13', string>>): Promise<void> {
    await this.button(`Edit ${title}`).click();
    for (const [label, text] of Object.entries(fields)) await this.editor.getByLabel(label).fill(text);
    await this.button('Save').click();
  }

  async select(...titles: string[]): Promise<void> {
    for (const title of titles) await this.row(title).getByRole('checkbox').check();
  }

  async switchTo(user: 'Editor' | 'Customer' | 'Guest'): Promise<void> {
    await this.user.selectOption(user);
  }

  async failNextWrite(): Promise<void> {
    await this.page.getByLabel('Fail the next write').check();
  }

  /** Keeps this tab's API requests of one method from the server until the returned function is called. */
  async hold(method: string): Promise<() => void> {
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    await this.page.route('**/api/**', async (route) => {
      if (route.request().method() === method) await released;
      await route.fallback();
    });
    return release;
  }

  /** A list that grows by `GET /api/books?...` and the like with each API request of this tab from now on. */
  recordRequests(): string[] {
    const requests: string[] = [];
    this.page.on('request', (request) => {
      const { pathname, search } = new URL(request.url());
      if (pathname.startsWith('/api/')) requests.push(`${request.method()} ${pathname}${search}`);
    });
    return requests;
  }
}
