// Vital signs with a medic's words after them: "3T", "110 irreg". The twin of `_still_qualified` in briefing.py.

/** Words said of one number are not said of the next. @param {Record<string, any>} told @returns {Record<string, string>} */
export const stillQualified = ({ facts, qualified_vitals: qualified }) =>
  Object.fromEntries(
    Object.entries(qualified ?? {}).filter(([name, words]) => {
      const number = words.match(/^[0-9]+(\.[0-9]+)?/);
      return number && +number[0] === facts?.[name];
    }),
  );
