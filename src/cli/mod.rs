mod streams;
use crate::session::*;
pub fn main() -> std::process::ExitCode {
    let a: Vec<String> = std::env::args().collect();
    let mut st = Settings::default();
    st.gc_stress = a.len() > 3;
    let script = Script::read(a[2].as_ref()).unwrap();
    let mut c = streams::Streams::new();
    if a[1] == "code" {
        print!("{}", Session::survey(&script, &st).unwrap().0.listing());
        return 0.into();
    }
    let mut s = Session::new(&st).unwrap();
    s.load(&script);
    s.run_all(&mut c);
    c.finish(s.failures > 0).into()
}
