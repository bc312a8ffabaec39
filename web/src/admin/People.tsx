// Users, and the tokens with which programs act as them.
import type { JSX } from "preact";
import { Copy } from "../ui/Action";
import { Choices, Dialog, showDialog, type Fields } from "../ui/Dialog";
import { moment } from "../words";
import { Delete, Input, List, Opens, change } from "./kit";
import type { Token, User } from "./types";

const ROLES: Record<string, string> = {
  call_taker: "Call taker",
  supervisor: "Supervisor",
  admin: "Admin",
};

function UserDialog({ user }: { user?: User }): JSX.Element {
  function run(fields: Fields): Promise<unknown> {
    const body = { role: fields.text("role"), password: fields.exact("password") || undefined };
    if (user) return change("PATCH", `/users/${user.id}`, body);
    return change("POST", "/users", { ...body, name: fields.text("name") });
  }
  return (
    <Dialog title={user ? `Change ${user.name}` : "Add a user"} submit={{ label: "Save", run }}>
      {!user && <Input label="Name" name="name" required />}
      <Input
        label={user ? "New password, if it is to change" : "Password"}
        name="password"
        type="password"
        autocomplete="new-password"
        required={!user}
      />
      <Choices name="role" legend="Role" choices={ROLES} initial={user?.role ?? "call_taker"} />
    </Dialog>
  );
}

export function Users(): JSX.Element {
  return (
    <>
      <div class="tools">
        <Opens dialog={<UserDialog />}>Add a user</Opens>
      </div>
      <List<User>
        path="/users?"
        columns={["Name", "Role", "Added", "Actions"]}
        empty="There are no users."
        cells={(user) => [
          user.name,
          ROLES[user.role],
          moment(user.created),
          <div class="tools">
            <Opens of={user.name} dialog={<UserDialog user={user} />}>
              Change
            </Opens>
            <Delete path={`/users/${user.id}`} what={user.name}>
              Their sessions and tokens end at once.
            </Delete>
          </div>,
        ]}
      />
    </>
  );
}

function NewToken({ token }: { token: string }): JSX.Element {
  return (
    <Dialog title="The new token" wide>
      <p>It is shown only this once.</p>
      <p class="copyable">
        <code>{token}</code> <Copy what="token" text={token} />
      </p>
    </Dialog>
  );
}

function TokenDialog(): JSX.Element {
  async function run(fields: Fields): Promise<void> {
    const body = { user: fields.text("user"), label: fields.text("label") };
    const { token = "" } = await change<Token>("POST", "/tokens", body);
    showDialog(<NewToken token={token} />);
  }
  return (
    <Dialog title="Make a token" submit={{ label: "Make it", run }}>
      <Input label="The user that it acts as" name="user" required />
      <Input label="What it is for" name="label" />
    </Dialog>
  );
}

export function Tokens(): JSX.Element {
  return (
    <>
      <div class="tools">
        <Opens dialog={<TokenDialog />}>Make a token</Opens>
      </div>
      <List<Token>
        path="/tokens?"
        columns={["For", "User", "Made", "Actions"]}
        empty="There are no tokens."
        cells={({ id, label, user, created }) => [
          label,
          user,
          moment(created),
          <Delete path={`/tokens/${id}`} what={`the token ${label ?? id}`}>
            A program that uses it is shut out at once.
          </Delete>,
        ]}
      />
    </>
  );
}
