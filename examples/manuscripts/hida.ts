import { DOMParser, type Element } from '@xmldom/xmldom';
import { FileError, messageOf, readText } from '../common/files';

const HIDA = 'http://www.startext.de/HiDA/DefService/XMLSchema';

/**
 * A `Block` or `Field` element of HiDA, the catalogue's XML format. It has a value, and child fields that are looked up
 * by a code, such as `5000` for a record's id.
 */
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

/**
 * Returns one entry for each manuscript in a file. A block inside a manuscript, such as the description of its binding,
 * is ignored: it uses the same field codes, but they do not describe the manuscript itself.
 */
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
 * Returns the encoding that the XML declaration names. A declared "utf-16" must be wrong and is ignored: `start` was
 * decoded with one byte for each character, so the pattern could not match in a real UTF-16 file.
 */
function encodingOf(start: string): string | undefined {
  return /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf-16)([\w.-]+)/i.exec(start)?.[1];
}

function parse(xml: string): Element | null {
  let problem: string | undefined;
  const parser = new DOMParser({
    // By default the parser recovers from most errors by guessing, so throw instead. The exception is its warning about
    // the replacement character U+FFFD, which is valid in XML text.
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
