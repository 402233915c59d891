// Seeded sentences with and without personal data. The check digits are computed here, apart from the detectors.
export function generatedProse(seed: number) {
  let state = seed;
  const below = (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const pick = <T>(items: ArrayLike<T>) => items[below(items.length)] as T;
  const some = (alphabet: string, count: number) => Array.from({ length: count }, () => pick(alphabet)).join('');
  const digits = (count: number) => some('0123456789', count);
  const hex = (count: number) => some('0123456789abcdef', count);
  const fours = (text: string, separator: string) => text.replace(/.{4}(?=.)/g, `$&${separator}`);
  const date = () => new Date(1.4e12 + below(5e11));

  const kinds = {
    credit_card() {
      const networks = '4:13 4:16 4:19 51:16 55:16 2221:16 2720:16 34:15 37:15 300:14 36:14 6011:16 65:16 35:16';
      const more = '1800:15 2131:15 5018:12 6304:12 0604:12 6759:18 62:17 62:19 2200:16';
      const [prefix = '', length] = pick(`${networks} ${more}`.split(' ')).split(':');
      const body = prefix + digits(Number(length) - prefix.length - 1);
      const sum = [...body].reverse().reduce((total, digit, n) => {
        const value = Number(digit) * (n % 2 ? 1 : 2);
        return total + (value > 9 ? value - 9 : value);
      }, 0);
      const number = body + ((10 - (sum % 10)) % 10);
      const separator = pick(['', ' ', '-']);
      if (length !== '14' && length !== '15') return fours(number, separator);
      return [number.slice(0, 4), number.slice(4, 10), number.slice(10)].join(separator);
    },
    iban() {
      const formats = 'GB:4:14 DE:0:18 FR:0:23 NL:4:10 NO:0:11 BE:0:12 ES:0:20 IT:1:22 MT:4:23 LC:4:24 PL:0:24 CH:0:17';
      const [country, letters, numbers] = pick(formats.split(' ')).split(':');
      const account = some('ABCDEFGHIJKLMNOPQRSTUVWXYZ', Number(letters)) + digits(Number(numbers));
      const numeric = [...`${account}${country}00`].map((character) => Number.parseInt(character, 36)).join('');
      const check = String(98n - (BigInt(numeric) % 97n)).padStart(2, '0');
      const iban = fours(`${country}${check}${account}`, pick(['', ' ']));
      return below(3) ? iban : iban.toLowerCase();
    },
    ssn: () => [100 + below(560), 10 + below(90), 1000 + below(9000)].join(pick('-- .')),
    email: () =>
      `${pick(['ann', 'J.Doe', "o'neil", 'zoë_k', 'a+tag'])}${digits(below(4))}@${pick(['example.com', 'mail.example.co.uk', 'a-b.example'])}`,
  };
  const harmless = [
    () => `order ${pick(['', '#', 'number ', 'no. '])}${digits(6 + below(13))}`,
    () => `order ${digits(3)}-${digits(7)}-${digits(7)}`,
    () => `INV-${digits(4)}-${digits(6)}`,
    () => date().toISOString(),
    () => date().toISOString().slice(0, 10),
    () => date().toISOString().replace(/\D/g, '').slice(0, 14),
    () => `${date().getTime()}${digits(3 * below(3))}`,
    () => [8, 4, 4, 4, 12].map(hex).join('-'),
    () => hex(pick([7, 12, 40, 64])),
    () => `${digits(4)} Mill Road Apt. ${digits(3)}, Salem, OR ${digits(5)}-${digits(4)}`,
    () => `${pick(['', '+1-', '001-'])}${digits(3)}-${digits(3)}-${digits(4)}`,
    () => `+${pick(['44', '49', '353'])}${pick(['', ' '])}${digits(10)}`,
    () => `driver's license ${pick(['', 'D'])}${digits(7 + below(7))}`,
    () => `$${digits(3)},${digits(3)}.${digits(2)}`,
    () => digits(9),
  ];
  const sentence = (value: string) =>
    pick([
      `Please use ${value} from now on.`,
      `${value} is what they gave me`,
      `I wrote it down (${value}) last week.`,
      `Is it still ${value}?`,
      `Details:\n${value}\nThanks`,
      `We have "${value}", and 2 more on file.`,
      `It was ${value}.`,
    ]);
  return { kinds, sentence, clean: () => sentence(pick(harmless)()) };
}
