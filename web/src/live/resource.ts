// Loads something from the API for a component, and again when it may have changed.
import { useEffect, useRef, useState } from "preact/hooks";
import { get, messageOf } from "../api";
import { useSignal } from "../signal";
import { isLost } from "./queue";

const RELOAD_GAP_MS = 500;

export interface Loaded<Data> {
  data?: Data;
  failure?: string;
}

/**
 * Loads `path`, unless it is null, and again for each new `version` and after a lost connection.
 * While a flood changes the version, it loads twice a second and keeps showing what it has.
 */
export function useResource<Data>(
  path: string | null,
  version?: unknown,
  load: (path: string) => Promise<Data> = get,
): Loaded<Data> {
  const [state, setState] = useState<Loaded<Data> & { path?: string }>({});
  const reload = useRef(() => {});

  useEffect(() => {
    let isWanted = path !== null;
    let isBusy = false;
    let isStale = false;

    async function keepFresh(from: string): Promise<void> {
      for (isBusy = true; isWanted && isStale;) {
        isStale = false;
        const result = await load(from).then(
          (data) => ({ data, failure: undefined }),
          (error) => ({ failure: messageOf(error) }),
        );
        if (isWanted) setState((old) => ({ ...(old.path === from && old), ...result, path: from }));
        await new Promise((resolve) => setTimeout(resolve, RELOAD_GAP_MS));
      }
      isBusy = false;
    }

    reload.current = () => {
      isStale = true;
      if (path !== null && !isBusy) void keepFresh(path);
    };
    return () => (isWanted = false);
  }, [path]);

  useEffect(() => reload.current(), [path, version, useSignal(isLost)]);
  return state.path === path ? state : {};
}
