"use client";

import { useEffect, useState } from "react";
import { createStore, type Infer, values } from "setpoint";
import { useEntry } from "setpoint/react";
import { Public } from "../config/public";

export function Storefront({ initial }: { initial: Infer<typeof Public> }) {
  // Not a store in the module: on the server, all requests would share it.
  const [config] = useState(() => createStore(Public, { sources: [values(initial)] }));

  useEffect(() => {
    const events = new EventSource("/live");
    events.onmessage = ({ data }) => config.modify(() => JSON.parse(data));
    return () => events.close();
  }, [config]);

  const banner = useEntry(config.entries.banner);
  const basketLimit = useEntry(config.entries.basketLimit);
  return (
    <main>
      <h1>{banner}</h1>
      <p>Up to {basketLimit} items in one order.</p>
    </main>
  );
}
