const MAX_STEPS = 100;
const TOLERANCE = 1e-14;

/** A root between two points at which the function differs in sign, by false position with the Illinois rule. */
export function rootBetween(valueAt: (x: number) => number, from: number, to: number): number {
  let [held, heldValue] = [from, valueAt(from)];
  let [latest, latestValue] = [to, valueAt(to)];
  for (let step = 0; step < MAX_STEPS && latestValue !== 0; step++) {
    const next = latest - (latestValue * (latest - held)) / (latestValue - heldValue);
    if (Math.abs(next - latest) <= TOLERANCE * Math.abs(to - from)) return next;
    const nextValue = valueAt(next);
    if (nextValue > 0 === latestValue > 0) heldValue /= 2;
    else [held, heldValue] = [latest, latestValue];
    [latest, latestValue] = [next, nextValue];
  }
  return latest;
}
