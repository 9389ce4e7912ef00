/**
 * Returns the pattern of one ISO 8601 format. The extended format (`2024-02-29T12:00Z`) has the separators `-` and `:`.
 * For the basic format (`20240229T1200Z`), `dash` and `colon` are empty.
 */
function pattern(dash: string, colon: string): RegExp {
  const date = String.raw`(\d{4}|[+-]\d{6})${dash}(\d\d)${dash}(\d\d)`;
  const time = String.raw`(\d\d)${colon}(\d\d)(?:${colon}(\d\d)(?:[.,](\d+))?)?`;
  // Java and Temporal append the time zone's name, as in `+01:00[Europe/Paris]`. The name is accepted but ignored,
  // because the offset already determines the instant.
  const offset = String.raw`(Z|([+-])(\d\d)(?::?(\d\d))?)(?:\[!?[\w/:+.-]+\])?`;
  return new RegExp(`^${date}(?:[T ]${time}(?:${offset})?)${dash && '?'}$`, 'i');
}

// The basic format, which has no separators, requires a time: `20240229` alone could be any eight-digit number.
const [EXTENDED, BASIC] = [pattern('-', ':'), pattern('', '')];

/**
 * Parses an ISO 8601 string, and returns the date or an error message. `Date.parse` is not used, because it turns 30
 * February into a day in March, and reads a time with no offset in the machine's time zone.
 */
export function parseIsoDate(text: string): Date | string {
  const match = EXTENDED.exec(text) ?? BASIC.exec(text);
  if (!match)
    return 'These forms of ISO 8601 are taken: 2024-02-29, 2024-02-29T12:00:00Z, 2024-02-29T13:00+01:00 and 20240229T120000Z';
  if (match[4] && !match[8]) return 'A time needs Z or an offset such as +01:00';
  const group = (index: number): number => Number(match[index] ?? 0);

  const date = new Date(0);
  date.setUTCFullYear(group(1), group(2) - 1, group(3));
  if (date.getUTCMonth() !== group(2) - 1 || match[1] === '-000000') return 'There is no such day';
  if (group(4) > 23 || group(5) > 59 || group(6) > 60) return 'There is no such time';
  if (group(10) > 23 || group(11) > 59) return 'There is no such offset';
  const offset = (group(10) * 60 + group(11)) * (match[9] === '-' ? -1 : 1);
  const milliseconds = Number((match[7] ?? '').slice(0, 3).padEnd(3, '0'));
  // A `Date` has no leap second, so a leap second becomes the last second of its minute.
  if (Number.isNaN(date.setUTCHours(group(4), group(5) - offset, Math.min(group(6), 59), milliseconds)))
    return 'It is past the range of a Date';
  if (group(6) === 60 && (date.getUTCHours() !== 23 || date.getUTCMinutes() !== 59))
    return 'There is no such time: a leap second is at 23:59 UTC';
  return date;
}
