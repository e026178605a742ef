/** Gives a write that comes again with the same `Idempotency-Key` its first answer, and does not carry it out. */
export function honourIdempotencyKeys() {
  const answers = new Map();

  return (request, response, next) => {
    const key = request.get('Idempotency-Key');
    if (!key) return next();
    if (answers.has(key))
      return answers.get(key).then(({ status, body }) => response.status(status).type('json').send(body));

    const send = response.send.bind(response);
    answers.set(
      key,
      new Promise((resolve) => {
        response.send = (body) => {
          resolve({ status: response.statusCode, body });
          return send(body);
        };
      }),
    );
    return next();
  };
}
