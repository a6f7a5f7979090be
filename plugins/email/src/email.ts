import { defineCheck, type Plugin } from "@elektra/core/plugin";

const ATOM = /^[\w!#$%&'*+/=?^`{|}~-]+$/;
const LABEL = /^[a-zA-Z\d](?:[a-zA-Z\d-]*[a-zA-Z\d])?$/;

function isAddress(text: string): boolean {
  const [local = "", domain = "", excess] = text.split("@", 3);
  return (
    excess === undefined &&
    local.split(".").every((atom) => ATOM.test(atom)) &&
    domain.split(".").every((label) => LABEL.test(label))
  );
}

/** Checks that a key with `check/email` holds an email address. */
const email: Plugin = defineCheck({
  name: "email",
  description: "Checks that values are email addresses",
  metadata: ["check/email"],

  check(key, { mismatch }) {
    if (!isAddress(key.text)) mismatch("must be an email address such as name@example.org");
  },
});

export default email;
