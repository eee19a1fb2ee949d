const URL_NAME = /^(.+)_PORT(_\d+_(?:TCP|UDP|SCTP))?$/;
const URL_TEXT = /^(tcp|udp|sctp):\/\/\[?(.+?)\]?:(\d+)$/;

/**
 * The variables that Kubernetes made for Services, whose names may happen to fit a prefix. A pod can
 * set any of those names itself, so one counts only if its value agrees with the Service's address.
 */
export function serviceLinks(variables: Readonly<Record<string, unknown>>): Set<string> {
  const links = new Set<string>();
  const ports = new Set<string>();
  const names = Object.keys(variables).filter((name) => name.includes("_PORT"));
  for (const name of names) {
    const [, service, numbered] = URL_NAME.exec(name) ?? [];
    const hostName = `${service}_SERVICE_HOST`;
    if (!service || variables[hostName] === undefined) continue;
    const [url, protocol, host, port] = URL_TEXT.exec(String(variables[name])) ?? [];
    if (!protocol) continue;
    const stem = `${service}_PORT_${port}_${protocol.toUpperCase()}`;
    if (variables[hostName] === host) links.add(hostName);
    else if (!numbered && variables[stem] !== url) continue;
    for (const link of [name, `${stem}_PROTO`, `${stem}_PORT`, `${stem}_ADDR`]) links.add(link);
    ports.add(`${service} ${port}`);
  }
  for (const name of names) {
    const [, service, named] = /^(.+)_SERVICE_PORT(_.+)?$/.exec(name) ?? [];
    if (!service || !ports.has(`${service} ${variables[name]}`)) continue;
    // Without a port's name it is the Service's first port, which its plain URL has too.
    const first = `${service}_PORT`;
    if (named || !links.has(first) || String(variables[first]).endsWith(`:${variables[name]}`)) {
      links.add(name);
    }
  }
  return links;
}
