import { isSameSecret } from '../../platform/passwords.ts';

export interface User {
  readonly password: string;
  /** Otherwise the one sensor that has the user's name. */
  readonly sensors?: readonly string[] | 'all';
  readonly subscribe: boolean;
}

/** What one connection may do. */
export interface Rights {
  readonly maySubscribe: boolean;
  /** Whether it may use the broker for topics that are no feed's. */
  readonly mayRelay: boolean;
  maySpeakFor(sensor: string): boolean;
}

export interface Login {
  readonly name: string | undefined;
  readonly password: string;
}

/** Undefined for a stranger. Without users, everyone may do everything. */
export function rightsOf(
  users: Readonly<Record<string, User>> | undefined,
  { name = '', password }: Login,
): Rights | undefined {
  if (!users) return { maySubscribe: true, mayRelay: true, maySpeakFor: () => true };
  const user = Object.hasOwn(users, name) ? users[name] : undefined;
  if (!isSameSecret(password, user?.password ?? '') || !user) return undefined;
  const { sensors = [name], subscribe } = user;
  return {
    maySubscribe: subscribe,
    mayRelay: false,
    maySpeakFor: (sensor) => sensors === 'all' || sensors.includes(sensor),
  };
}
