// The findings in one text, in order and with overlaps merged.

/** Start, end and the detector's index. */
const FIELDS = 3;
const FIRST_CAPACITY = FIELDS * 256;
/** Memory that is new to the process costs more than the search does, so up to 6 MB is kept for the next text. */
const KEPT_CAPACITY = FIELDS * 2 ** 19;

/**
 * One flat list, since a text may hold a hundred thousand findings. It has three sorted parts: what earlier detectors
 * found, what the current one found in earlier passes, and what it has found in this pass.
 */
export class Spans {
  #items = new Int32Array(FIRST_CAPACITY);
  #size = 0;
  #detectorStart = 0;
  #passStart = 0;

  get count(): number {
    return this.#size / FIELDS;
  }

  clear(): void {
    this.#size = this.#detectorStart = this.#passStart = 0;
    if (this.#items.length > KEPT_CAPACITY) this.#items = new Int32Array(FIRST_CAPACITY);
  }

  add(start: number, end: number, detector: number): void {
    if (this.#size > this.#passStart && start < this.#at(this.#size - FIELDS)) this.#endPass();
    this.#reserve(FIELDS);
    this.#append(this.#passStart, start, end, detector);
  }

  /** Merges the current detector's findings into the rest, and returns how many it made. */
  endDetector(): number {
    if (this.#size === this.#detectorStart) return 0;
    this.#endPass();
    const count = (this.#size - this.#detectorStart) / FIELDS;
    this.#merge(0, this.#detectorStart);
    this.#detectorStart = this.#passStart = this.#size;
    return count;
  }

  start(index: number): number {
    return this.#at(index * FIELDS);
  }

  end(index: number): number {
    return this.#at(index * FIELDS + 1);
  }

  detector(index: number): number {
    return this.#at(index * FIELDS + 2);
  }

  #at(offset: number): number {
    return this.#items[offset] as number;
  }

  #endPass(): void {
    this.#merge(this.#detectorStart, this.#passStart);
    this.#passStart = this.#size;
  }

  #reserve(more: number): void {
    if (this.#size + more <= this.#items.length) return;
    let capacity = this.#items.length;
    while (capacity < this.#size + more) capacity *= 2;
    const items = new Int32Array(capacity);
    items.set(this.#items);
    this.#items = items;
  }

  /** Adds to the part that begins at `part`, or extends its last span if the two overlap. */
  #append(part: number, start: number, end: number, detector: number): void {
    const items = this.#items;
    const size = this.#size;
    if (size > part && start < this.#at(size - 2)) {
      items[size - 2] = Math.max(end, this.#at(size - 2));
      return;
    }
    items[size] = start;
    items[size + 1] = end;
    items[size + 2] = detector;
    this.#size = size + FIELDS;
  }

  /** Makes the last two parts one: by start, then the longer first, then the earlier part first. */
  #merge(first: number, second: number): void {
    if (first === second) return;
    // The first part is moved behind the second, so that writing never overtakes reading.
    const size = this.#size;
    const movedEnd = size + second - first;
    this.#reserve(second - first);
    this.#items.copyWithin(size, first, second);
    this.#size = first;
    for (let left = size, right = second; left < movedEnd || right < size; ) {
      const takesLeft = right === size || (left < movedEnd && this.#compare(left, right) <= 0);
      const next = takesLeft ? left : right;
      this.#append(first, this.#at(next), this.#at(next + 1), this.#at(next + 2));
      if (takesLeft) left += FIELDS;
      else right += FIELDS;
    }
  }

  #compare(a: number, b: number): number {
    return this.#at(a) - this.#at(b) || this.#at(b + 1) - this.#at(a + 1);
  }
}
