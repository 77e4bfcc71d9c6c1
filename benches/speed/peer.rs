//! CalcuList beside Lua 5.4, beside LuaJIT's interpreter, and beside an older build of itself.

use std::path::Path;

use crate::measure::{Job, best_times, older_build, race, scratch_file, workloads};

/// LuaJIT has no `//`, so a twin that uses it has a second twin.
fn luajit(program: &Path, answer: &str) -> Job {
    let own = program.with_extension("luajit");
    let twin = if own.exists() { own } else { program.with_extension("lua") };
    Job::new("luajit", &["-joff"], &twin, answer)
}

/// The geometric mean, the median and the worst.
fn summary(mut ratios: Vec<f64>) -> [f64; 3] {
    ratios.sort_by(f64::total_cmp);
    let count = ratios.len();
    let mean = ratios.iter().product::<f64>().powf(1.0 / count as f64);
    [mean, (ratios[(count - 1) / 2] + ratios[count / 2]) / 2.0, ratios[count - 1]]
}

pub fn against_lua() {
    println!("{:<16}{:>11}{:>9}{:>9}{:>9}", "", "calculist", "÷ Lua", "÷ LuaJIT", "÷ older");
    let mut columns: [Vec<f64>; 3] = Default::default();
    for (name, path, answer) in workloads() {
        let mut jobs = vec![
            Job::calculist(&["run"], &path, &answer),
            Job::lua(&path.with_extension("lua"), &answer),
            luajit(&path, &answer),
        ];
        // An older build may not know the workload's dialect.
        if let Some(program) = older_build() {
            let mut older = Job::new(&program, &["run"], &path, &answer);
            if older.gives_answer() {
                jobs.push(older);
            }
        }
        let times = best_times(&mut jobs);
        print!("{name:<16}{:>9.3} s", times[0]);
        for (column, peer) in columns.iter_mut().zip(&times[1..]) {
            column.push(times[0] / peer);
            print!("{:>9.2}", times[0] / peer);
        }
        println!();
    }
    let summaries: Vec<[f64; 3]> = columns.into_iter().filter(|column| !column.is_empty()).map(summary).collect();
    for (index, name) in ["geometric mean", "median", "worst"].into_iter().enumerate() {
        let figures: String = summaries.iter().map(|summary| format!("{:>9.2}", summary[index])).collect();
        println!("{name:<27}{figures}");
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
