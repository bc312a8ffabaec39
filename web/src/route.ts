// Where in the console we are: #/incidents/12, #/history?sender=x.
import { Signal } from "./signal";

export interface Route {
  view: string;
  id: number | null;
  query: URLSearchParams;
}

function readRoute(): Route {
  const [path = "", query = ""] = location.hash.split("?");
  const [, view, id] = path.split("/");
  return { view: view || "incidents", id: Number(id) || null, query: new URLSearchParams(query) };
}

export const route = new Signal(readRoute());

/** With `replace`, the Back button skips the place that is left. */
export function go(path: string, replace = false): void {
  history[replace ? "replaceState" : "pushState"](null, "", `#${path}`);
  route.value = readRoute();
}

addEventListener("hashchange", () => (route.value = readRoute()));
