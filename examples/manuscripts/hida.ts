import { DOMParser, type Element } from '@xmldom/xmldom';
import { FileError, messageOf, readText } from '../common/files';

const HIDA = 'http://www.startext.de/HiDA/DefService/XMLSchema';

/** A HiDA block or field. It has a value, and child fields that are looked up by their code. */
export class Entry {
  constructor(private readonly element: Element) {}

  get value(): string {
    return this.element.getAttribute('Value')?.trim() ?? '';
  }

  get line(): number | undefined {
    return this.element.lineNumber;
  }

  all(code: string): Entry[] {
    return childrenOf(this.element, 'Field', code).map((field) => new Entry(field));
  }

  /** Returns the non-empty values of the child fields with this code. */
  values(code: string): string[] {
    return this.all(code).flatMap(({ value }) => value || []);
  }

  first(code: string): string | undefined {
    return this.values(code)[0];
  }
}

/** Returns the manuscripts in a file. Ignores nested blocks, such as bindings, which use the same field codes. */
export function readHida(file: string): Entry[] {
  const root = parse(
    readText(file, 'Declare its encoding, as in <?xml version="1.0" encoding="windows-1252"?>', encodingOf),
  );
  if (root?.namespaceURI !== HIDA || !['DocumentSet', 'Document'].includes(root.localName ?? '')) {
    throw new FileError(
      `it is not HiDA: expected a DocumentSet in the namespace ${HIDA}, found <${root?.tagName ?? ''}>`,
    );
  }
  const documents = root.localName === 'Document' ? [root] : childrenOf(root, 'Document');
  return documents
    .flatMap((document) => childrenOf(document, 'Block', 'obj'))
    .map((block) => new Entry(block));
}

/**
 * Returns the encoding in the XML declaration. Ignores "utf-16", because a declaration that is readable as single bytes
 * cannot be in UTF-16.
 */
function encodingOf(start: string): string | undefined {
  return /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf-16)([\w.-]+)/i.exec(start)?.[1];
}

function parse(xml: string): Element | null {
  let problem: string | undefined;
  const parser = new DOMParser({
    // By default the parser recovers from most errors by guessing, so throw instead. U+FFFD in the text is allowed.
    onError(_level, message, { locator }: { locator?: { lineNumber?: number } }) {
      if (message.startsWith('Unicode replacement character')) return;
      problem ??= `near line ${Math.max(1, locator?.lineNumber ?? 1)}: ${messageOf(message)}`;
      throw new Error(message);
    },
  });
  try {
    return parser.parseFromString(xml.trimStart(), 'text/xml').documentElement;
  } catch (error) {
    throw new FileError(`it is not well-formed XML, ${problem ?? messageOf(error)}`);
  }
}

function childrenOf(parent: Element, name: string, type?: string): Element[] {
  return [...parent.children].filter(
    (child) =>
      child.namespaceURI === HIDA &&
      child.localName === name &&
      (!type || child.getAttribute('Type') === type),
  );
}
