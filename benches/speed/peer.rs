//! CalcuList beside Lua 5.4.

use crate::measure::{Job, race, scratch_file, workloads};

pub fn against_lua() {
    for folder in ["workloads", "workloads/more"] {
        println!("{folder:<16}{:>11}{:>9}{:>8}", "calculist", "Lua", "ratio");
        let mut ratios = Vec::new();
        for (name, path, answer) in workloads(folder) {
            let twin = path.with_extension("lua");
            let [ours, lua] = race(&mut [Job::calculist(&["run"], &path, &answer), Job::lua(&twin, &answer)]);
            println!("{name:<16}{ours:>9.3} s{lua:>7.3} s{:>8.2}", ours / lua);
            ratios.push(ours / lua);
        }
        println!("{:<36}{:>8.2}", "geometric mean", ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64));
    }
}

fn report(name: &str, ours: Job, lua: Job) {
    let peak = ours.peak();
    let [ours, lua] = race(&mut [ours, lua]);
    println!("{name:<28}{:>8.1} ms{peak:>7.1} MiB{:>8.1} ms{:>8.2}", ours * 1e3, lua * 1e3, ours / lua);
}

/// Lua's twin of `check` only compiles the functions, and its twin of a data file is a table in a program.
pub fn single_jobs() {
    println!("{:<28}{:>11}{:>11}{:>11}{:>8}", "", "calculist", "peak", "Lua", "ratio");
    let (ours, lua) = (scratch_file("one.cl", "^1+2;"), scratch_file("one.lua", "print(1+2)"));
    report("a one-line program", Job::calculist(&["run"], &ours, "3"), Job::lua(&lua, "3"));

    let functions = |form: &str| -> String {
        let function = |number: usize| form.replace('#', &number.to_string()).replace('$', &(number - 1).to_string());
        (1..5000).map(function).collect()
    };
    let ours = "f0(L,n): n*2;\n".to_owned() + &functions("f#(L,n): L==[]? f$([n],n-1): L[.]+f#(L[>],n);\n");
    let lua = functions("function f#(L,n) if not L then return f$({n},n-1) end return L[1]+f#(L[2],n) end\n");
    report(
        "check on 5,000 functions",
        Job::calculist(&["check"], &scratch_file("many.cl", &ours), "f4999(L: list, n: number) -> number"),
        Job::lua(&scratch_file("many.lua", &(lua + "print(0)")), "0"),
    );

    let records =
        |form: &str| (0..200_000).map(|id| form.replace('#', &id.to_string())).collect::<Vec<_>>().join(",\n");
    scratch_file("records.json", &format!("[{}]", records(r#"{"id": #, "name": "n#", "score": #.5, "ok": true}"#)));
    let lua = format!("print(#{{{}}})", records(r#"{id=#, name="n#", score=#.5, ok=true}"#));
    report(
        "loading 200,000 records",
        Job::calculist(&["run"], &scratch_file("records.cl", "all=<<(\"records.json\"); ^_len(all);"), "200000"),
        Job::lua(&scratch_file("records.lua", &lua), "200000"),
    );
}
