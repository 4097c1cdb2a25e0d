import assert from "node:assert/strict";
import { realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { needs, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { EVERYTHING, fail, found, succeed } from "./support.js";

const code = (...paths) => Object.fromEntries(paths.map((path) => [path, "class Code"]));

const folder = realpathSync(
  scratch({
    "All.sln": `\ufeff\r
Microsoft Visual Studio Solution File, Format Version 12.00\r
Project("{FAE04EC0}") = "Old", "OLD\\Old.csproj", "{1}"\r
\tProjectSection(ProjectDependencies) = postProject\r
\t\t{2} = {2}\r
\tEndProjectSection\r
EndProject\r
Project("{2150E333}") = "Solution Items", "Solution Items", "{3}"\r
\tProjectSection(SolutionItems) = preProject\r
\t\tRead me.txt = Read me.txt\r
\tEndProjectSection\r
EndProject\r
`,
    "New.slnx": '<Solution><Folder Name="/all/"><Project Path="New/New.csproj"/></Folder></Solution>',
    "Old/Old.csproj": `<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003"><ItemGroup>
<Reference Include="System.Xml"/><Compile Include="main.cs;A%3Bb.cs"/>
<Compile Include="$(Shared)\\Other.cs"/>
<Content Include="Pages\\**\\*.htm" Exclude="Pages\\draft.htm"/>
<None Include="Gone.txt"/>
<ProjectReference Include="..\\New\\New.csproj"/></ItemGroup></Project>`,
    "New/New.csproj": `<Project Sdk="Microsoft.NET.Sdk"><ItemGroup><PackageReference Include="Some.Package"/>
<Compile Remove="Drafts/**"/><None Remove="*.cs"/><Compile Include="../Linked.cs"/>
<ProjectReference Include="../Old/Old.csproj"/></ItemGroup></Project>`,
    ...code("Read me.txt", "Linked.cs", "Old/Main.cs", "Old/A;b.cs", "Old/Unlisted.cs"),
    ...code("Old/Pages/a.htm", "Old/Pages/in/b.htm", "Old/Pages/draft.htm"),
    ...code("New/App.cs", "New/Drafts/Idea.cs", "New/Drafts/notes.txt", "New/obj/Made.cs"),
  }),
);

function define(cwd, sources) {
  writeFileSync(join(cwd, "index.xml"), `<Index Path="index"><FileSources>${sources}</FileSources></Index>`);
}

function listed(attributes, cwd = folder) {
  define(cwd, `<Catalogue ${attributes}/>`);
  const printed = succeed(cwd, ["build", "index.xml"]);
  return {
    printed,
    paths: found(cwd, "index", EVERYTHING)
      .map((path) => path.slice(cwd.length + 1))
      .sort(),
  };
}

const OLD = ["Old/A;b.cs", "Old/Main.cs", "Old/Old.csproj", "Old/Pages/a.htm", "Old/Pages/in/b.htm"];
const NEW = ["Linked.cs", "New/App.cs", "New/Drafts/notes.txt", "New/New.csproj"];

test("a solution gives its items and the files of its projects, and says what it cannot find", () => {
  const { printed, paths } = listed('Path="All.sln"');
  assert.deepEqual(paths, ["All.sln", ...OLD, "Read me.txt"]);
  assert.match(printed, /Line 3 of \S+Old\.csproj: "\$\(Shared\)\\Other\.cs" needs MSBuild/);
  assert.match(printed, /Line 5 of \S+Old\.csproj: .*Gone\.txt/);
});

test("a project in the SDK's style holds its folder, and Recursive follows references, even in a circle", () => {
  assert.deepEqual(listed('Path="New/New.csproj"').paths, NEW);
  assert.deepEqual(listed('Path="New.slnx" Recursive="true"').paths, ["New.slnx", ...NEW, ...OLD].sort());
  define(folder, '<Catalogue Path="Gone.sln"/>');
  assert.match(fail(folder, ["build", "index.xml"]), /there is no solution or project/);
});

test("the files that Git tracks", needs("git"), () => {
  const cwd = realpathSync(scratch(code("a.c", "sub/é b.c", ".config", "untracked.c")));
  define(cwd, '<Catalogue Type="GitFileEnumerator" Path="."/>');
  assert.match(
    fail(cwd, ["build", "index.xml"], { env: { ...process.env, GIT_CEILING_DIRECTORIES: join(cwd, "..") } }),
    /cannot list the files that Git tracks/,
  );
  for (const args of [["init"], ["add", "a.c", "sub", ".config"]]) assert.equal(run("git", args, { cwd }).status, 0);
  assert.deepEqual(listed('Path=".git"', cwd).paths, [".config", "a.c", "sub/é b.c"]);
  assert.deepEqual(listed('Type="GitFileEnumerator" Path="sub"', cwd).paths, ["sub/é b.c"]);
});

test("ExtractText makes a field of the tags in comments", () => {
  const cwd = realpathSync(
    scratch({
      "src/a.cs": "// +#Parser#+ +#slow path#+\nclass Lexer // +#Parser#+\n// todo: tidy up\r\nnext",
      "src/b.cs": "class Parser",
      conf: "PropertyNames tag\nExtractText tag /\\+#(.+?)#\\+/\nExtractText todo !TODO:(.*)!i\n",
    }),
  );
  define(cwd, '<Directory Path="src"/>');
  succeed(cwd, ["build", "index.xml", "-c", "conf"]);
  assert.deepEqual(found(cwd, "index", 'tag=parser tag="slow path" todo=tidy', "<tag>"), ["Parser slow path"]);
  assert.deepEqual(found(cwd, "index", 'tag=lexer or tag="parser slow" or todo=next'), []);
  assert.equal(found(cwd, "index", "parser").length, 2);
});
