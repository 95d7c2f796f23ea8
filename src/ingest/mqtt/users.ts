import { isSameSecret } from '../../platform/passwords.ts';

export interface User {
  readonly password: string;
  /** Otherwise the one sensor that has the user's name. */
  readonly sensors?: readonly string[] | 'all';
  readonly subscribe: boolean;
}

export type Users = Readonly<Record<string, User>>;

/** What one connection may do. */
export interface Rights {
  /** Whether it may subscribe to everything, the readings and the alerts included. */
  readonly maySubscribe: boolean;
  maySpeakFor(sensor: string): boolean;
  /** Whether a topic or a filter that is no feed's is for its own use, as `cmnd/pier-1/#` is for `pier-1`. */
  owns(topic: string): boolean;
}

export interface Login {
  readonly name: string | undefined;
  readonly password: string;
}

const EVERYTHING: Rights = { maySubscribe: true, maySpeakFor: () => true, owns: () => true };

/** Undefined for a stranger. Without users, everyone may do everything. */
export function rightsOf(users: Users | undefined, { name = '', password }: Login): Rights | undefined {
  if (!users) return EVERYTHING;
  const expected = Object.hasOwn(users, name) ? users[name].password : '';
  return isSameSecret(password, expected) ? rightsOfUser(users, name) : undefined;
}

/** For a user who has already signed in. Undefined if there is no such user. */
export function rightsOfUser(users: Users, name: string): Rights | undefined {
  if (!Object.hasOwn(users, name)) return undefined;
  const { sensors = [name], subscribe } = users[name];
  const maySpeakFor = (sensor: string): boolean => sensors === 'all' || sensors.includes(sensor);
  const isOwn = (level: string): boolean => level === name || (maySpeakFor(level) && !/^[+#]$/.test(level));
  const isOthers = (level: string): boolean =>
    !isOwn(level) &&
    (Object.hasOwn(users, level) ||
      Object.values(users).some((user) => user.sensors !== 'all' && user.sensors?.includes(level)));
  // Otherwise one device could command another, through a topic that names them both.
  const owns = (topic: string): boolean => topic.split('/').some(isOwn) && !topic.split('/').some(isOthers);
  return { maySubscribe: subscribe, maySpeakFor, owns };
}
