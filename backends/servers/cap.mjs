// OData 4 by SAP CAP. `Guarded` has ETags, `Tags` has text keys, and `Limited` gives 10 rows at most.
import cds from '@sap/cds';
import express from 'express';
import { listen, makeBooks } from './support.mjs';

const fields = 'key ID: Integer; @mandatory title: String; genre: String; price: Integer;';
const model = cds.compile(`service Shop {
  entity Books { ${fields} }
  @cds.query.limit.max: 10 entity Limited { ${fields} }
  entity Guarded { ${fields} @odata.etag modifiedAt: Timestamp @cds.on.insert: $now @cds.on.update: $now; }
  entity Tags { key name: String; uses: Integer; }
}`);
cds.model = cds.compile.for.nodejs(model);
const db = await cds.connect.to('db', {
  impl: '@cap-js/sqlite',
  driver: 'sql.js',
  credentials: { url: ':memory:' },
});
await cds.deploy(model).to(db);
const books = makeBooks().map(({ id, ...book }) => ({ ID: id, ...book }));
for (const name of ['Books', 'Limited', 'Guarded'])
  await db.insert(structuredClone(books)).into(`Shop.${name}`);

const app = express();
let lastId = books.length;
await cds
  .serve('Shop')
  .from(cds.model)
  .with((service) => service.before('CREATE', 'Books', ({ data }) => (data.ID ??= ++lastId)))
  .in(app);
listen(app);
