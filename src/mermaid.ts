import type { Description } from './registry/describe';

/**
 * Draws `registry.describe()` as a Mermaid flowchart. A token is a box with its factory's name, a service
 * is rounded, and a token with no factory is marked.
 */
export function toMermaid({ tokens }: Description): string {
  const names = [...new Set(tokens.flatMap((token) => token.services))];
  const services = new Map(names.map((name, id) => [name, id]));
  const lines = ['flowchart LR'];
  for (const { id, name, factory, missing } of tokens) {
    const note = missing ? 'no factory' : factory;
    lines.push(`t${id}["${text(name)}${note === undefined || note === name ? '' : `<br>${text(note)}`}"]`);
  }
  names.forEach((name, id) => lines.push(`s${id}(["${text(name)}"])`));
  for (const token of tokens) {
    for (const { id, as } of token.uses)
      lines.push(`t${token.id} -->${as === undefined ? '' : `|"${text(as)}"|`} t${id}`);
    for (const name of new Set(token.services)) lines.push(`t${token.id} -.-> s${services.get(name) ?? 0}`);
  }
  return `${lines.join('\n  ')}\n`;
}

/** Mermaid reads markup, Markdown and directives even inside quotes, so all but words become entities. */
function text(name: string): string {
  // It finds formulas, icons and `\n` after it has decoded the entities. An invisible joiner parts those.
  const parted = name.replace(/\$(?=\$)|:(?=fa-)|\\(?=n)/g, '$&\u2060');
  return (
    parted.replace(/[^\p{L}\p{N} ]|(?<=direction) /gu, (character) => `#${character.codePointAt(0) ?? 0};`) ||
    ' '
  );
}
