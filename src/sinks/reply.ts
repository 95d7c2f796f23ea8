// What is shown of a server's answer.

/** So many characters of a reply are read. */
export const LONGEST_REPLY = 16_384;
/** Enough for the reason, and few enough for a line of the log. */
const LONGEST_EXCERPT = 300;

/** One line of plain text, from what may be a page of HTML. */
export function excerptOf(reply: string): string {
  const text = reply
    .slice(0, LONGEST_REPLY)
    .replace(/<\/?[a-z!][^<>]*>/gi, ' ')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .replace(/\.$/, '');
  return text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}…` : text;
}
