/** QARTOD flags. */
export const QUALITY = { good: 1, notEvaluated: 2, suspect: 3, bad: 4, missing: 9 } as const;
