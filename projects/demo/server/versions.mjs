/** Whether a write names a version of the book that is no longer the current one. */
export const isStale = (book, version) => version !== undefined && Number(version) !== book.version;

export const refuseAsStale = (response) =>
  response.status(409).json({ message: 'Somebody else has changed this book.' });

/** Counts each book's writes in `version`, and refuses one that is based on an earlier count. */
export const checkVersion = (books) => (request, response, next) => {
  const book = books.getById(request.params.id).value();
  if (!book || request.method === 'GET') return next();
  if (isStale(book, request.body.version ?? request.query.version)) return refuseAsStale(response);
  request.body.version = book.version + 1;
  return next();
};
