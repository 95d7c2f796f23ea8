import fc from 'fast-check';

// Seeded, so that a run can be repeated. SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1), numRuns: 50 });
