const OPINIONS = [
  'I read it in one sitting.',
  'Slow at first, and then hard to put down.',
  'Not what I expected, in a good way.',
  'The ending stayed with me for days.',
  'A fine book for a long train ride.',
];

/** Invented reviews: 25 for each book, oldest first. */
export function makeReviews(books) {
  return books.flatMap(({ id: bookId }) =>
    Array.from({ length: 25 }, (_, index) => ({
      id: (bookId - 1) * 25 + index + 1,
      bookId,
      text: OPINIONS[(bookId + index) % OPINIONS.length],
    })),
  );
}

/** Turns `/books/7/reviews` into json-server's own `/reviews`, for books that exist. */
export const nestReviews = (books) => (request, response, next) => {
  const book = books.getById(request.params.bookId).value();
  if (!book) return response.status(404).json({ message: 'This book no longer exists.' });
  Object.assign(request.method === 'GET' ? request.query : request.body, {
    bookId: request.method === 'GET' ? String(book.id) : book.id,
  });
  request.url = request.url.replace(/\/books\/[^/]+/, '');
  return next();
};
