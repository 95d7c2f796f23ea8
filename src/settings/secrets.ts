const SECRET_KEYS = new Set(['password', 'token', 'secret']);
/** Hiding anything shorter would garble the words around it, and give it away by that. */
const SHORTEST_HIDDEN = 4;

/** Every password and token in some settings, as it could appear in a message. */
function secretsIn(value: unknown, key = ''): string[] {
  if (typeof value === 'object' && value !== null) {
    return Object.entries(value).flatMap(([name, item]) => secretsIn(item, name));
  }
  if (typeof value !== 'string') return [];
  const secret = key === 'url' && URL.canParse(value) ? new URL(value).password : SECRET_KEYS.has(key) && value;
  return secret ? [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)] : [];
}

/** Crestline's own messages hold no secrets. This is for those of libraries and servers, which may quote a request. */
export class Secrets {
  private readonly known = new Set<string>();

  learn(settings: unknown): void {
    for (const secret of secretsIn(settings)) if (secret.length >= SHORTEST_HIDDEN) this.known.add(secret);
  }

  readonly hide = (message: string): string =>
    [...this.known].reduce((hidden, secret) => hidden.replaceAll(secret, '***'), message);
}
