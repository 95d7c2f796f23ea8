import { startServers } from '../../scripts/servers/all.mjs';

export default async function setup(project) {
  const { urls, missing, stop } = await startServers();
  if (missing.length > 0 && process.env.CI) {
    await stop();
    throw new Error(missing.join('\n'));
  }
  for (const line of missing) console.warn(`Its tests are skipped: ${line}`);
  project.provide('servers', urls);
  return stop;
}
