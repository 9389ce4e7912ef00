const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(Z|([+-])(\d\d)(?::?(\d\d))?)?)?$/i;

/**
 * Reads an ISO 8601 date, or says what is wrong with it. `Date.parse` would turn 30 February into a day in
 * March, and read a time with no offset in the zone of the machine.
 */
export function dateOf(text: string): Date | string {
  const match = ISO.exec(text);
  if (!match) return 'Write it in ISO 8601, as in 2024-02-29 or 2024-02-29T12:00:00Z';
  if (match[4] && !match[8]) return 'A time needs Z or an offset such as +01:00';
  const group = (index: number): number => Number(match[index] ?? 0);

  const date = new Date(0);
  date.setUTCFullYear(group(1), group(2) - 1, group(3));
  if (date.getUTCMonth() !== group(2) - 1) return 'There is no such day';
  if (group(4) > 23 || group(5) > 59 || group(6) > 59) return 'There is no such time';
  if (group(10) > 23 || group(11) > 59) return 'There is no such offset';
  const offset = (group(10) * 60 + group(11)) * (match[9] === '-' ? -1 : 1);
  date.setUTCHours(
    group(4),
    group(5) - offset,
    group(6),
    Number((match[7] ?? '').slice(0, 3).padEnd(3, '0')),
  );
  return date;
}
