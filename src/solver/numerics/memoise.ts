/** Keeps what `build` makes for each size. Where many sizes can occur, `limit` keeps only the latest. */
export function memoiseBySize<Built>(build: (size: number) => Built, limit = Infinity): (size: number) => Built {
  const kept = new Map<number, Built>();
  return (size) => {
    const known = kept.get(size);
    if (known !== undefined) return known;
    const built = build(size);
    kept.set(size, built);
    const [oldest] = kept.keys();
    if (kept.size > limit) kept.delete(oldest);
    return built;
  };
}
