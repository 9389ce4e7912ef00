import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './programs';

export const read = (file) => readFileSync(join(root, file), 'utf8');

/** The fenced blocks of a Markdown page, in order. */
export const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, text]) => ({ language, text }));

export const textsOf = (page, wanted) =>
  blocksOf(page).flatMap(({ language, text }) => (language === wanted ? [text] : []));

export const linesOf = (text) => text.split('\n').filter(Boolean);

/** What a page says that its program prints: its `// →` comments and its `text` and `mermaid` blocks, in order. */
export const shownOn = (page) =>
  blocksOf(page).flatMap(({ language, text }) => {
    if (language === 'ts') return [...text.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
    return language === 'text' || language === 'mermaid' ? linesOf(text) : [];
  });

/** The blocks of a page whose first line is a comment with a file's name, as `[name, text]` without that line. */
export const filesOn = (page) =>
  blocksOf(page).flatMap(({ text }) => {
    const [, name, rest] = /^\/\/ (\S+\.\w+)\n(.*)/s.exec(text) ?? [];
    return name ? [[name, rest]] : [];
  });
