// The parts of a report: one page that loads nothing, so that it can be mailed or archived.
import { COLOURS, escapeText, FIGURE_WIDTH } from '../../figures/svg.ts';

const STYLE = `
body { max-width: ${FIGURE_WIDTH}px; margin: 0 auto; padding: 1rem; background: #fff; color: ${COLOURS.ink}; font: 15px/1.4 system-ui, sans-serif }
h1 { overflow-wrap: anywhere }
h2 { margin-top: 2rem; font-size: 1.2rem }
section { overflow-x: auto }
section > svg { max-width: 100% }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0.6rem 0.2rem 0; border-bottom: 1px solid ${COLOURS.grid}; text-align: left; vertical-align: top }
th { color: ${COLOURS.muted}; font-weight: normal }`;

/** Text, which is escaped, or markup, which is not. */
export type Cell = string | { readonly html: string };

export function table(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const content = (cell: Cell): string => (typeof cell === 'string' ? escapeText(cell) : cell.html);
  const row = (tag: string, cells: readonly Cell[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${content(cell)}</${tag}>`).join('')}</tr>`;
  return `<table>${row('th', header)}${rows.map((cells) => row('td', cells)).join('\n')}</table>`;
}

export function paragraph(text: string): string {
  return `<p>${escapeText(text)}</p>`;
}

export function section(title: string, ...parts: readonly string[]): string {
  return `<section><h2>${escapeText(title)}</h2>\n${parts.join('\n')}</section>`;
}

export function page(title: string, sections: readonly string[]): string {
  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeText(title)}</title><style>${STYLE}</style></head>
<body><h1>${escapeText(title)}</h1>
${sections.join('\n')}
</body></html>
`;
}

export function timeText(time: number, dated: boolean): string {
  return dated ? `${new Date(time).toISOString().slice(0, 19).replace('T', ' ')} UTC` : `${(time / 1000).toFixed(1)} s`;
}
