//! A watch follows the cells of its value as they come and go.

use super::dialogue;
use crate::inspect::{Footprint, Place, Root};
use crate::session::{Script, Session};
use crate::testing::settings;
use crate::timeline::Timeline;

fn stops(source: &str, target: &str) -> Vec<String> {
    let said = dialogue(source, &format!("watch {target}{}", "|c".repeat(12)));
    said.lines().filter_map(|line| Some(line.split_once("Watch 1")?.1.to_owned())).skip(1).collect()
}

#[test]
fn a_cell_that_has_left_the_value_is_no_longer_watched() {
    let stops = stops("A=[1,2]; B=A; A=A[>]; B[0]=7; B[1]=8; A=[]; B[1]=9; ^0;", "A");
    assert_eq!(stops.len(), 4, "{stops:#?}");
    assert!(
        stops[2].starts_with(": `A` has changed from [2] to [8]. The statement `B[1]=8` stores 8 in `B[1]`"),
        "{stops:#?}"
    );
}

#[test]
fn a_new_field_is_seen_only_in_a_json_that_is_watched() {
    let stops = stops("L=[{}]; J=L[0]; K={}; K[\"x\"]=1; J[\"y\"]=[5]; M=J[\"y\"]; M[0]=6; ^0;", "L");
    assert_eq!(stops.len(), 3, "{stops:#?}");
    assert!(stops[2].contains("from [{\"y\": [5]}] to [{\"y\": [6]}]"), "{stops:#?}");
}

#[test]
fn a_growing_list_is_walked_once_and_not_after_every_write() {
    let source = "G: L; G.L=[]; grow*(n): <G*> n==0? 0: {! L=[n|L] !} grow(n-1); ^grow(300);";
    let mut session = Session::new(&settings()).unwrap();
    session.load(&Script::new("test.cl", source));
    let mut timeline = Timeline::new(&mut session, None).unwrap();
    let mut footprint =
        Footprint::of(Place::new(Root::Global { label: Some("G".into()), name: "L".into() }), &timeline);
    let mut changes = 0;
    while !timeline.is_over() {
        timeline.step();
        if let Some(change) = timeline.machine().tracker.change {
            changes += u64::from(footprint.hear(&timeline, &change).is_some());
        }
    }
    assert_eq!(changes, 301);
    assert!(footprint.walked() <= 2 * changes, "{}", footprint.walked());
}
