import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** A receiver on loopback. It answers with each of `statuses` in turn, and then with 200. Or a function gives each reply. */
export async function startWebhook(statuses = [], path = '/hook/a-secret-path') {
  const replyTo = Array.isArray(statuses) ? () => ({ status: statuses.shift() }) : statuses;
  const requests = [];
  const server = createServer(async (request, response) => {
    const received = { headers: request.headers, url: request.url, body: await text(request), at: Date.now() };
    const { status = 200, headers, body } = (await replyTo(received)) ?? {};
    requests.push({ ...received, status });
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const notices = () => requests.filter(({ status }) => status === 200).map(({ body }) => JSON.parse(body));
  return { url: `http://127.0.0.1:${server.address().port}${path}`, requests, notices };
}
