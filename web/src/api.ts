// Requests to the server, and the sign-in that they depend on.
import { Signal } from "./signal";
import type { Page, Session } from "./types";

export const API = "api/v1";
const TIMEOUT_MS = 15_000;

/** For what may have to read the whole database. */
export const SLOW_MS = 3_600_000;

/** "expired" is a sign-in that ended without its user asking. */
export const session = new Signal<Session | "unknown" | "none" | "expired">("unknown");

export function userName(): string | null {
  return typeof session.value === "object" ? session.value.name : null;
}

export function isSupervisor(): boolean {
  return typeof session.value === "object" && session.value.role !== "call_taker";
}

export function isAggregator(): boolean {
  return typeof session.value === "object" && session.value.server_role === "aggregator";
}

export function isAdmin(): boolean {
  return typeof session.value === "object" && session.value.role === "admin";
}

export class ApiError extends Error {
  constructor(
    /** 0 if the server did not answer. */
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

interface Problem {
  detail?: string;
  errors?: { row: number; detail: string }[];
}

function describe({ detail, errors }: Problem): string | undefined {
  if (!errors) return detail;
  return ["Nothing was imported.", ...errors.map((each) => `Row ${each.row}: ${each.detail}`)].join(
    "\n",
  );
}

/** A file is sent as CSV, and any other body as JSON. */
export async function respond(
  method: string,
  path: string,
  body?: object,
  timeout = TIMEOUT_MS,
): Promise<Response> {
  const isFile = body instanceof Blob;
  const response = await fetch(API + path, {
    method,
    headers: body && { "Content-Type": isFile ? "text/csv" : "application/json" },
    body: isFile ? body : body && JSON.stringify(body),
    signal: AbortSignal.timeout(timeout),
  }).catch(() => {
    throw new ApiError(0, "The server did not answer.");
  });
  if (response.ok) return response;

  if (response.status === 401 && typeof session.value === "object") session.value = "expired";
  const problem = (await response.json().catch(() => ({}))) as Problem;
  throw new ApiError(response.status, describe(problem) ?? `The server said ${response.status}.`);
}

export async function get<Result>(path: string): Promise<Result> {
  return (await (await respond("GET", path)).json()) as Result;
}

export async function post<Result>(path: string, body: object = {}): Promise<Result> {
  return (await (await respond("POST", path, body)).json()) as Result;
}

/** `path` already has a query. */
export async function getAll<Item>(path: string): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | null = "";
  while (cursor !== null) {
    const page: Page<Item> = await get(`${path}&limit=1000&cursor=${cursor}`);
    items.push(...page.items);
    cursor = page.next;
  }
  return items;
}

export async function checkSession(): Promise<void> {
  try {
    const current = await get<Session>("/session");
    if (JSON.stringify(current) !== JSON.stringify(session.value)) session.value = current;
  } catch (error) {
    const isSignedOut = error instanceof ApiError && error.status === 401;
    if (isSignedOut && session.value === "unknown") session.value = "none";
  }
}

export async function signIn(name: string, password: string): Promise<void> {
  session.value = await post<Session>("/session", { name, password });
}

export async function signOut(): Promise<void> {
  await respond("DELETE", "/session");
  session.value = "none";
}
