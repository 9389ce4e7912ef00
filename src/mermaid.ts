import type { Description } from './registry/describe';

/**
 * Returns the result of `registry.describe()` as the source text of a Mermaid flowchart. Each token is a box that
 * includes its factory's name, or "no factory". Each service is a rounded box.
 */
export function toMermaid({ tokens }: Description): string {
  const names = [...new Set(tokens.flatMap((token) => token.services))];
  const services = new Map(names.map((name, id) => [name, id]));
  const lines = ['flowchart LR'];
  for (const { id, name, factory, missing } of tokens) {
    const note = missing ? 'no factory' : factory;
    lines.push(`t${id}["${label(name)}${note === undefined || note === name ? '' : `<br>${label(note)}`}"]`);
  }
  names.forEach((name, id) => lines.push(`s${id}(["${label(name)}"])`));
  for (const token of tokens) {
    for (const { id, as } of token.uses)
      lines.push(`t${token.id} -->${as === undefined ? '' : `|"${label(as)}"|`} t${id}`);
    for (const name of new Set(token.services)) lines.push(`t${token.id} -.-> s${services.get(name) ?? 0}`);
  }
  return `${lines.join('\n  ')}\n`;
}

/**
 * Escapes a name for a Mermaid label. Mermaid interprets HTML, Markdown and directives even inside quotes, so
 * punctuation and symbols become entities.
 */
function label(name: string): string {
  // Escaping is not enough for `$$` (a formula), `:fa-` (an icon) and `\n` (a line break), because Mermaid looks for
  // them after it decodes the entities. So insert an invisible character, U+2060, into each of those sequences.
  const split = name.replace(/\$(?=\$)|:(?=fa-)|\\(?=n)/g, '$&\u2060');
  return (
    split.replace(/[^\p{L}\p{N} ]|(?<=direction) /gu, (character) => `#${character.codePointAt(0) ?? 0};`) ||
    ' '
  );
}
