// Builds Enketo and ODK Web Forms into dist/, each showing form.xml: 40 synthetic air-versus-ground questions.
import es from "esbuild";
import * as sass from "sass";
import fs from "fs";
import path from "path";
import { pathToFileURL as u } from "url";
const b = (n, contents, o = {}) =>
  es.build({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    minify: true,
    format: "esm",
    outdir: "dist/" + n,
    entryNames: "app",
    logLevel: "error",
    define: {
      "process.env.NODE_ENV": '"production"',
      __VUE_OPTIONS_API__: "true",
      __VUE_PROD_DEVTOOLS__: "false",
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: "false",
    },
    ...o,
  });
const html = (n, head, body) =>
  fs.writeFileSync(
    `dist/${n}/index.html`,
    `<!doctype html><meta charset=utf-8><meta name=viewport content="width=device-width"><link rel=icon href="data:,">${head}<body>${body}<script type=module src=app.js></script>`,
  );
await b(
  "odk",
  `import {createApp,h} from 'vue';import {OdkWebForm,webFormsPlugin} from '@getodk/web-forms';const formXml=await(await fetch('/form.xml')).text();
createApp({render:()=>h(OdkWebForm,{formXml,fetchFormAttachment:async()=>new Response('',{status:404}),onSubmit(){}})}).use(webFormsPlugin).mount('#a')`,
  { splitting: true },
);
html("odk", "<link rel=preload as=fetch crossorigin href=/form.xml>", "<div id=a></div>");
await b(
  "tx",
  `import {transform} from 'enketo-transformer/web';window.tx=async()=>transform({xform:await(await fetch('/form.xml')).text()})`,
  { external: ["libxslt"] },
);
html("tx", "", "");
await b(
  "enketo",
  `import {Form} from 'enketo-core';const s=await(await fetch('form.json')).json();document.querySelector('.paper').innerHTML=s.form;
const e=new Form(document.querySelector('form.or'),{modelStr:s.model}).init();if(e.length)console.error(e.join())`,
);
html(
  "enketo",
  "<link rel=stylesheet href=app.css><link rel=preload as=fetch crossorigin href=form.json>",
  "<div class=main><article class=paper></article></div>",
);
const css = sass.compile("node_modules/enketo-core/src/sass/formhub/formhub.scss", {
  style: "compressed",
  logger: sass.Logger.silent,
  importers: [
    {
      findFileUrl: (x) =>
        x.includes("node_modules/") ? u(path.resolve("node_modules", x.split("node_modules/").pop())) : null,
    },
  ],
}).css;
fs.writeFileSync("dist/enketo/app.css", css.replace(/@font-face\{[^}]*\}/g, "")); // web fonts left out: favours Enketo
fs.copyFileSync("form.xml", "dist/form.xml");
