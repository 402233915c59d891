import type { Histogram, Registry } from 'prom-client';

const NAME = 'toolgate_request_duration_seconds';
const BOUNDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 2.5, Number.POSITIVE_INFINITY];

interface Series {
  labels: { route: string; status: number };
  counts: number[];
  sum: number;
}

/** A Prometheus histogram. prom-client's own sorts and joins its labels at every observation. */
export function requestDurations(registry: Registry): (route: string, status: number, milliseconds: number) => void {
  const byRoute = new Map<string, Map<number, Series>>();
  const valuesOf = ({ labels, counts, sum }: Series): object[] => {
    let total = 0;
    const buckets = counts.map((count, index) => {
      total += count;
      const le = index === BOUNDS.length - 1 ? '+Inf' : BOUNDS[index];
      return { metricName: `${NAME}_bucket`, labels: { ...labels, le }, value: total };
    });
    return [
      ...buckets,
      { metricName: `${NAME}_sum`, labels, value: sum },
      { metricName: `${NAME}_count`, labels, value: total },
    ];
  };
  const about = { name: NAME, help: 'Time from a request to its answer.', type: 'histogram', aggregator: 'sum' };
  const get = async (): Promise<object> => ({
    ...about,
    values: [...byRoute.values()].flatMap((byStatus) => [...byStatus.values()].flatMap(valuesOf)),
  });
  registry.registerMetric({ ...about, get } as unknown as Histogram);

  return (route, status, milliseconds) => {
    let series = byRoute.get(route)?.get(status);
    if (series === undefined) {
      series = { labels: { route, status }, counts: BOUNDS.map(() => 0), sum: 0 };
      byRoute.set(route, (byRoute.get(route) ?? new Map()).set(status, series));
    }
    const seconds = milliseconds / 1000;
    const bucket = BOUNDS.findIndex((bound) => seconds <= bound);
    series.counts[bucket] = (series.counts[bucket] ?? 0) + 1;
    series.sum += seconds;
  };
}
