// The admin's pages: #/admin?page=Users.
import type { JSX } from "preact";
import { Audit } from "./Audit";
import { Centres } from "./Centres";
import { Backups, Retention } from "./Data";
import { Outbox } from "./Outbox";
import { Tokens, Users } from "./People";
import { Plugins } from "./Plugins";
import { Queues } from "./Queues";
import { Senders } from "./Senders";

const PAGES = {
  Users,
  Tokens,
  Senders,
  Queues,
  Centres,
  Plugins,
  Outbox,
  Audit,
  Retention,
  Backups,
};

export function Admin({ page }: { page: string | null }): JSX.Element {
  const [chosen, Page] = Object.entries(PAGES).find(([name]) => name === page) ?? ["Users", Users];

  return (
    <main class="page admin scrolls">
      <div class="page-head">
        <h1>{chosen}</h1>
        <nav class="tools" aria-label="Admin">
          {Object.keys(PAGES).map((name) => (
            <a
              key={name}
              href={`#/admin?page=${name}`}
              aria-current={name === chosen ? "page" : undefined}
            >
              {name}
            </a>
          ))}
        </nav>
      </div>
      <Page />
    </main>
  );
}
