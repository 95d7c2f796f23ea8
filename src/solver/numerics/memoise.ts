/** Keeps what `build` makes for each size, for tables and workspaces of which few sizes occur. */
export function memoiseBySize<Built>(build: (size: number) => Built): (size: number) => Built {
  const kept = new Map<number, Built>();
  return (size) => {
    const built = kept.get(size) ?? build(size);
    kept.set(size, built);
    return built;
  };
}
