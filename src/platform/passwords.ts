import { createHash, timingSafeEqual } from 'node:crypto';

/** Takes the same time however much of a guess is right. */
export function isSameSecret(given: string, expected: string): boolean {
  const [left, right] = [given, expected].map((text) => createHash('sha256').update(text).digest());
  return timingSafeEqual(left, right);
}
