/** Whether an error says that the server has no such row. A web page with 404 says that there is no such route. */
export function saysRowIsGone(error: unknown): boolean {
  const {
    status,
    code,
    error: body,
  } = (error ?? {}) as { status?: unknown; code?: unknown; error?: unknown };
  return code === 'not-found' || status === 410 || (status === 404 && !isHtml(body));
}

export function isHtml(body: unknown): boolean {
  return typeof body === 'string' && /^\s*</.test(body);
}
