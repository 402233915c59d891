// Small pieces that several views show.
import { type Child, el } from './dom.js';

const TONES = new Map(
  Object.entries({
    good: ['allow', 'approved', 'used', 'pass'],
    warn: ['escalate', 'pending', 'warn', 'medium risk'],
    bad: ['deny', 'rejected', 'destructive', 'high risk', 'critical risk'],
  }).flatMap(([tone, words]) => words.map((word) => [word, tone] as const)),
);

export const badge = (word: string): HTMLElement => el('span', `badge ${TONES.get(word) ?? ''}`, word);
export const code = (text: string): HTMLElement => el('code', {}, text);
export const loading = (): HTMLElement => el('p', 'empty muted', 'Loading…');
export const failure = (text: string): HTMLElement => el('p', { class: 'notice bad', role: 'alert' }, text);
export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

export function severity({ effect, risk }: { effect: string; risk?: string }): Child[] {
  return [badge(effect), risk !== undefined && risk !== 'none' && badge(`${risk} risk`)];
}

export function empty(title: string, text: string): HTMLElement {
  return el('div', 'empty', el('p', 'strong', title), el('p', 'muted', text));
}

export function page(title: string, lead: string, ...content: Child[]): HTMLElement {
  return el('div', 'stack', el('div', {}, el('h1', { tabindex: -1 }, title), el('p', 'muted', lead)), content);
}

export function card(title: string, ...content: (Child | Child[])[]): HTMLElement {
  return el('section', 'card stack', el('h2', {}, title), ...content);
}

export function button(label: string, onClick: () => void, kind = ''): HTMLButtonElement {
  const element = el('button', { type: 'button', class: kind }, label);
  element.addEventListener('click', onClick);
  return element;
}

let fields = 0;

export function field(label: string, control: HTMLElement, hint?: string): HTMLElement {
  control.id = `field-${++fields}`;
  const help = hint !== undefined && el('p', { id: `${control.id}-hint`, class: 'muted small' }, hint);
  if (help) control.setAttribute('aria-describedby', help.id);
  return el('div', 'field', el('label', { for: control.id }, label), control, help);
}

export function choice(options: (readonly [value: string | number, label: string])[]): HTMLSelectElement {
  return el('select', {}, ...options.map(([value, label]) => el('option', { value }, label)));
}

/** A form that ignores a second submit while the first is under way. */
export function form(submit: () => Promise<void>, ...content: Child[]): HTMLFormElement {
  const element = el('form', 'stack', content);
  element.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (element.hasAttribute('aria-busy')) return;
    element.setAttribute('aria-busy', 'true');
    await submit().finally(() => element.removeAttribute('aria-busy'));
  });
  return element;
}

/** Terms without a value are left out. */
export function facts(...pairs: [term: string, value: Child][]): HTMLElement {
  const rows = pairs.map(([term, value]) => value && el('div', {}, el('dt', {}, term), el('dd', {}, value)));
  return el('dl', 'facts', rows);
}

export function confirmed(signal: AbortSignal, title: string, action: string, ...content: Child[]): Promise<boolean> {
  const dialog = el('dialog', { 'aria-label': title });
  const cancel = button('Cancel', () => dialog.close());
  const proceed = button(action, () => dialog.close('yes'), 'danger');
  dialog.append(el('div', 'stack', el('h2', {}, title), content, el('div', 'row end', cancel, proceed)));
  document.body.append(dialog);
  dialog.showModal();
  cancel.focus();
  signal.addEventListener('abort', () => dialog.close());
  return new Promise((resolve) =>
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    }),
  );
}
