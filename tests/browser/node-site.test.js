// examples/node-site, written from the protocol page with a stock OpenID client.

import { after, test } from "node:test";
import passtiles from "./schemes/passtiles.js";
import password from "./schemes/password.js";
import { visit } from "./support/browser.js";
import { startAuthority, startNodeSite } from "./support/servers.js";
import { WRONG_ENTRY } from "./support/visitor.js";

const authority = await startAuthority({ after });

for (const scheme of [password, passtiles]) {
  test(`${scheme.id} registers and signs in, and the user is told to try again once the site is down`, async (t) => {
    const site = await startNodeSite(t, authority);
    const visitor = await visit(t, site);
    const { name, secret } = await visitor.register(scheme);
    await visitor.signOut();
    await visitor.startSigningIn(name);
    await scheme.enter(visitor, scheme.wrong(secret));
    await visitor.seesNotice(WRONG_ENTRY);
    await scheme.enter(visitor, secret);
    await visitor.seesSignedInAs(name);

    await visitor.signOut();
    await visitor.startSigningIn(name);
    await site.stop();
    await scheme.enter(visitor, secret);
    await visitor.seesNotice(/Node example is not answering.*try again/);
  });
}
