import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { scratch } from './files.js';
import { programOrSkip } from './installed.js';

/** The files of a self-signed certificate for 127.0.0.1, which is also its own authority. */
export function newCertificate(context) {
  const folder = scratch();
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test';
  const args = [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1', '-keyout', key, '-out', cert];
  execFileSync(programOrSkip(context, 'openssl'), args, { stdio: 'ignore' });
  return { cert, key };
}
