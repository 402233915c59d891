// When two file names are the same, and which names Windows reads as something else.

const PLAIN = /^[ -~]*$/;
// No file system takes a longer name, and normalising is quadratic in a run of combining marks.
const LONGEST_NAME = 1024;
const RESERVED = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\.|$)/i;
const SHORT_NAME = /^[^.]{1,6}~\d{1,6}(?:\.[^.]{1,3})?$/;

/** Equal only for names that are surely the same file. For granting. */
export function strictName(name: string, windows: boolean): string {
  if (!windows) return name;
  if (PLAIN.test(name)) return name.toUpperCase();
  // Only one-to-one pairs: to NTFS the long s is no "s".
  return name.replace(/\p{Ll}/gu, (small) =>
    small.toUpperCase().toLowerCase() === small ? small.toUpperCase() : small,
  );
}

/** Equal for names that some file system takes for the same file. For denying. */
export function looseName(name: string, windows: boolean): string {
  const file = windows ? withoutWindowsSuffix(name) : name;
  if (PLAIN.test(file) || file.length > LONGEST_NAME) return file.toUpperCase();
  return file
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .normalize('NFKD')
    .toLowerCase()
    .toUpperCase()
    .normalize('NFC');
}

function withoutWindowsSuffix(name: string): string {
  if (/^[a-z]:$/i.test(name)) return name;
  let end = name.includes(':') ? name.indexOf(':') : name.length;
  while (name[end - 1] === '.' || name[end - 1] === ' ') end--;
  return name.slice(0, end);
}

/** What makes this name stand for another file, or for no file, on Windows. */
export function windowsAlias(name: string): string | undefined {
  if (name.includes(':')) return 'an alternate data stream';
  if (name.endsWith('.') || name.endsWith(' ')) return 'a name whose trailing dot or space Windows drops';
  if (RESERVED.test(name)) return 'a reserved device name';
  if (SHORT_NAME.test(name)) return 'an 8.3 short name, which can stand for any file';
  if (/[<>"|*?]/.test(name)) return 'a name with a character that Windows reserves';
  return undefined;
}
