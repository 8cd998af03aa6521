// Checks the signed questions that the authority posts to the verify URL.
import { createRemoteJWKSet, errors, jwtVerify } from 'jose';

const LEEWAY_S = 30;

/** @param {{issuer: string, jwksUri: URL, verifyUrl: string, clientId: string}} site */
export function assertionChecker({ issuer, jwksUri, verifyUrl, clientId }) {
  // By default jose waits 30 seconds between fetches, and would refuse a new key for that long.
  const keys = createRemoteJWKSet(jwksUri, { cooldownDuration: 0, timeoutDuration: 3000 });
  /** @type {Set<string>} */
  const seen = new Set();

  /**
   * Gives the operation, or the status to refuse it with.
   * @param {string} jws
   * @returns {Promise<import('./accounts.js').Operation | 401 | 503>}
   */
  return async (jws) => {
    try {
      const { payload } = await jwtVerify(jws, keys, {
        algorithms: ['ES256'],
        typ: 'cyoa-assertion+jwt',
        issuer,
        audience: verifyUrl,
        clockTolerance: LEEWAY_S,
        maxTokenAge: 60,
      });
      const { client_id, jti, iat, exp } = payload;
      if (client_id !== clientId || !iat || !exp || exp - iat > 60) return 401;
      if (typeof jti !== 'string' || seen.has(jti)) return 401;
      seen.add(jti);
      setTimeout(() => seen.delete(jti), (exp + LEEWAY_S + 1) * 1000 - Date.now()).unref();
      return /** @type {import('./accounts.js').Operation} */ (payload);
    } catch (error) {
      // Failing to fetch the keys is not the assertion's fault, and we have not looked at its secret.
      const faulty = error instanceof errors.JOSEError && /^ERR_(JW[ST]_|JOSE_(ALG_)?NOT_|JWKS_.*MATCHING)/.test(error.code);
      return faulty ? 401 : 503;
    }
  };
}
