import { randomUUID } from 'node:crypto';

const MAX_BYTES = 2_000_000;
const TYPES = ['image/jpeg', 'image/png', 'image/webp'];

/** Adds `POST /api/covers`, which takes an image as its body and answers with its URL. Images are kept in memory. */
export function serveCovers(app) {
  const covers = new Map();

  app.post('/api/covers', (request, response) => {
    const type = request.is(TYPES);
    if (!type) return response.status(415).json({ message: 'Choose a JPEG, PNG or WebP image.' });

    const chunks = [];
    let size = 0;
    // All of it is read, because a browser that is still sending would see a broken connection and no 413.
    request.on('data', (chunk) => {
      size += chunk.length;
      if (size <= MAX_BYTES) chunks.push(chunk);
    });
    return request.on('end', () => {
      if (size > MAX_BYTES) return response.status(413).json({ message: 'Choose an image of 2 MB or less.' });
      if (!size) return response.status(400).json({ message: 'That file is empty.' });
      const id = randomUUID();
      covers.set(id, { type, image: Buffer.concat(chunks) });
      return response.status(201).json({ url: `/api/covers/${id}` });
    });
  });

  app.get('/api/covers/:id', ({ params }, response) => {
    const cover = covers.get(params.id);
    if (!cover) return response.status(404).json({});
    return response.type(cover.type).set('X-Content-Type-Options', 'nosniff').send(cover.image);
  });
}
