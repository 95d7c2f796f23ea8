import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** A receiver on loopback. It answers with each of `statuses` in turn, and then with 200. */
export async function startWebhook(statuses = []) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const status = statuses.shift() ?? 200;
    requests.push({ headers: request.headers, body: await text(request), status });
    response.writeHead(status).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const notices = () => requests.filter(({ status }) => status === 200).map(({ body }) => JSON.parse(body));
  return { url: `http://127.0.0.1:${server.address().port}/hook/a-secret-path`, requests, notices };
}
