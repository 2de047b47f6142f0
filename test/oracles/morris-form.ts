/**
 * Morris's dispatchable form and a dispatcher for it, written plainly and sharing nothing with the compiler.
 * It keeps every distance that his searches find. Only for controllable plans.
 */
export function morrisForm(plan) {
  const links = plan.constraints.filter((c) => c.contingent);
  const linkInto = new Map(links.map((link) => [link.to, link]));
  /** An event as an offset from one whose time is a choice or a surprise. */
  const resolve = (event) => {
    const link = linkInto.get(event);
    if (!link || link.min < link.max) return { node: event, offset: 0 };
    const start = resolve(link.from);
    return { node: start.node, offset: start.offset + link.min };
  };

  const edges = [];
  const add = (from, to, weight, label) => {
    const [source, target] = [resolve(from), resolve(to)];
    if (weight === Infinity || source.node === target.node) return;
    edges.push({ from: source.node, to: target.node, weight: weight + source.offset - target.offset, label });
  };
  const linkOfHelper = new Map();
  for (const c of plan.constraints) {
    if (!c.contingent) {
      add(c.from, c.to, c.max);
      add(c.to, c.from, -c.min);
    } else if (c.min < c.max) {
      const helper = Symbol(c.name);
      linkOfHelper.set(helper, c);
      add(c.from, helper, c.min);
      add(helper, c.from, -c.min);
      add(helper, c.to, 0, 'lower');
      add(c.to, helper, c.min - c.max, 'upper');
    }
  }

  const negativeNodes = new Set(edges.filter((edge) => edge.weight < 0).map((edge) => edge.to));
  const searched = new Set();
  const negative = [];
  function search(source) {
    if (searched.has(source)) return;
    searched.add(source);
    const open = new Map();
    const closed = new Set([source]);
    const reach = (node, distance) =>
      closed.has(node) || open.set(node, Math.min(distance, open.get(node) ?? Infinity));
    for (const edge of edges) if (edge.to === source && edge.weight < 0) reach(edge.from, edge.weight);
    while (open.size > 0) {
      const [node, distance] = [...open].reduce((a, b) => (b[1] < a[1] ? b : a));
      open.delete(node);
      closed.add(node);
      (distance < 0 ? negative : edges).push({ from: node, to: source, weight: distance });
      if (distance >= 0) continue;
      if (negativeNodes.has(node)) search(node);
      for (const edge of edges)
        if (edge.to === node && edge.weight >= 0) reach(edge.from, distance + edge.weight);
    }
  }
  for (const node of negativeNodes) search(node);

  /** The enabled events' earliest times and the deadline, given the times so far. */
  return function windows(now, timeOf) {
    const happened = (event) => timeOf(event) !== undefined;
    const waiting = plan.events.filter((event) => !linkInto.has(event) && !happened(event));
    const earliest = new Map();
    for (const event of waiting) {
      let time = now;
      for (const { to, weight } of negative.filter((edge) => edge.from === event)) {
        const link = linkOfHelper.get(to);
        if (!link) time = Math.max(time, (timeOf(to) ?? Infinity) - weight);
        else if (!happened(link.to))
          time = Math.max(time, (timeOf(link.from) ?? Infinity) + link.min - weight);
      }
      if (time < Infinity) earliest.set(event, time);
    }

    let deadline = Infinity;
    for (const { from, to, weight, label } of edges) {
      if (label || weight < 0 || typeof from !== 'string' || !happened(from)) continue;
      const link = linkOfHelper.get(to);
      const { node, offset } = link ? resolve(link.from) : { node: to, offset: 0 };
      if (earliest.has(node))
        deadline = Math.min(deadline, timeOf(from) + weight - offset - (link?.min ?? 0));
    }

    const running = links.filter((link) => happened(link.from) && !happened(link.to));
    const horizon = Math.min(...running.map((link) => timeOf(link.from) + link.max));
    return { earliest, deadline, horizon };
  };
}
