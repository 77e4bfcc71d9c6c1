mod reading_back;

use rustc_hash::FxHashSet;

use super::{HeapDrawing, HeapMemory, HeapView, SpotSubject, draw_heap, heap_size};
use crate::compiler::GlobalId;
use crate::inspect::Place;
use crate::inspect::heap::{HeapContent, HeapGraph, HeapRequest, HeapRoot, RootKind};
use crate::machine::Address;
use crate::session::{Errors, Script, Session, Settings};
use crate::testing::cases;

const DEFINITIONS: &str = r#"
    upto(n,L): n==0? L: upto(n-1,[n|L]);
    insert(T,x): T==[]? [x,[],[]]: x<T[0]? [T[0],insert(T[1],x),T[2]]: [T[0],T[1],insert(T[2],x)];
    build(L,T): L==[]? T: build(L[>],insert(T,L[.]));
    full(n,k): n==0? null: {"key":k,"left":full(n-1,2*k),"right":full(n-1,2*k+1)};
    rows(n,L): n==0? L: rows(n-1,[{"id":n,"name":"row"}|L]);
"#;

/// The session that `program` leaves, whatever errors it has.
fn run(program: &str) -> Session {
    let mut session = Session::new(&Settings { files: false, memory_words: 400_000, ..Settings::default() }).unwrap();
    session.run_program(&Script::new("test.cl", program), &mut Errors::default());
    session
}

/// The graph of the globals whose names do not begin with `hidden`.
fn graph(session: &Session, opened: &FxHashSet<Address>) -> HeapGraph {
    let places = (1..session.machine().global_words() as u32 / 2).map(|id| Place::global(session, GlobalId(id)));
    let shown = places.filter(|place| !place.to_string().starts_with("hidden"));
    let roots: Vec<HeapRoot> = shown.map(|place| HeapRoot { place, kind: RootKind::Global }).collect();
    HeapGraph::of_roots(session, &roots, opened)
}

fn graph_of(program: &str) -> HeapGraph {
    let session = run(&format!("{DEFINITIONS} {program}"));
    assert_eq!(session.failures(), 0, "{program}");
    graph(&session, &FxHashSet::default())
}

fn lines(drawing: &HeapDrawing) -> Vec<String> {
    drawing.rows.iter().map(|row| row.text(0)).collect()
}

/// Each program, and its drawing in a pane of 47 by 16.
fn gallery(view: HeapView, programs: &[&str]) -> String {
    let draw = |program: &&str| {
        let drawing = draw_heap(&graph_of(program), view, 47, 16, &mut HeapMemory::default());
        assert!(drawing.rows.iter().all(|row| row.width() <= 47), "{program}");
        format!("{program}\n{}\n", lines(&drawing).join("\n"))
    };
    programs.iter().map(draw).collect::<Vec<_>>().join("\n")
}

const STAFF: &str = r#"emps=[{"name":"Ada","dept":"eng","salary":120,"skills":["c","rust"],"addr":{"city":"Rome"}},
{"name":"Bob","dept":"ops","salary":80,"skills":["sh"],"addr":{"city":"Milan"}},
{"name":"Cyd","dept":"eng","Salary":95,"skills":[],"addr":{"city":"Rende"}}];"#;

#[test]
fn cells_are_joined_by_lines() {
    insta::assert_snapshot!(gallery(
        HeapView::Cells,
        &[
            "M=[[1,2],[3,4]]; N=[M[0]];",
            "A=[2,3]; B=[1|A]; C=A[>]; D=A;",
            "ring=[1,2,3]; ring=ring+ring; me=[0,1]; me[0]=me;",
            "row=[0,0]; G=[row,row,row];",
            "L=upto(12,[]); s=\"text\";",
            "L=upto(20000,[]);",
            "j={\"a\":1,\"b\":[1,2],\"c\":{},\"two words\":{\"d\":null}}; j[\"a\"]=j;",
            "T=build([5,2,8],[]); U=insert(T,9);",
            STAFF,
        ]
    ));
}

#[test]
fn shapes_are_found_from_the_data() {
    insta::assert_snapshot!(gallery(
        HeapView::Shapes,
        &[
            "t=full(3,1);",
            "T=build([5,2,8,1,3,7,9,4],[]); U=insert(T,6);",
            "e=[\"+\",1,[\"*\",[\"-\",4,2],3]];",
            "f={\"name\":\"root\",\"in\":[{\"name\":\"a\",\"in\":[]},{\"name\":\"b\",\"in\":[{\"name\":\"c\",\"in\":[]}]}]};",
            "big=full(11,1);",
            "M=[[1,2,3],[4,5,6],[7,8,9]]; s=\"abcde\"; N=M[:]; L=[38,27,3];",
            STAFF,
            "R=rows(6000,[]);",
        ]
    ));
}

#[test]
fn only_trees_and_tables_are_shapes_unless_asked_for() {
    let has_shapes = |program: &str| {
        draw_heap(&graph_of(program), HeapView::Automatic, 60, 20, &mut HeapMemory::default()).has_shapes
    };
    assert!(has_shapes("t=full(2,1);") && has_shapes(STAFF));
    assert!(!has_shapes("M=[[1,2],[3,4]]; s=\"ab\"; L=[1,2];"));
    assert!(!has_shapes("linked={\"v\":1,\"next\":{\"v\":2,\"next\":null}};"));
}

#[test]
fn a_box_keeps_its_row_when_one_above_it_goes() {
    let mut graph = graph_of("A=[[1],[2]]; B=[3];");
    let mut memory = HeapMemory::default();
    let mut row_of_b = |graph: &HeapGraph, height: usize| {
        lines(&draw_heap(graph, HeapView::Cells, 40, height, &mut memory))
            .iter()
            .position(|line| line.contains("[3|/]"))
    };
    assert_eq!(row_of_b(&graph, 12), Some(5));
    graph.names[0].target = graph.names[1].target;
    assert_eq!(row_of_b(&graph, 12), Some(5));
    assert_eq!(row_of_b(&graph, 4), Some(1), "the room is needed");
}

#[test]
fn a_box_knows_its_place() {
    let drawing = draw_heap(&graph_of("j={\"a\":[7,[8]]};"), HeapView::Cells, 60, 20, &mut HeapMemory::default());
    let place =
        |subject: &SpotSubject| if let SpotSubject::Value(place) = subject { place.to_string() } else { String::new() };
    let places: Vec<String> = drawing.spots.iter().map(|spot| place(&spot.subject)).collect();
    assert_eq!(places, [r#"j["a"]"#, r#"j["a"][0]"#, r#"j["a"][1]"#, r#"j["a"][1][0]"#]);
}

#[test]
fn each_fold_that_is_opened_shows_the_next_cells() {
    let session = run(&format!("{DEFINITIONS} L=upto(3000,[]);"));
    let mut memory = HeapMemory::default();
    let mut boxes = Vec::new();
    for _ in 0..3 {
        let drawing = draw_heap(&graph(&session, memory.opened()), HeapView::Cells, 47, 16, &mut memory);
        let Some(SpotSubject::Fold(fold)) = drawing.spots.last().map(|spot| &spot.subject) else { panic!("no fold") };
        let shown = drawing.spots.len() - 1;
        assert!(lines(&drawing).concat().contains(&format!("…2,{} more", 1000 - shown)));
        boxes.push(shown);
        memory.open(*fold);
    }
    assert_eq!(boxes, [17, 34, 51]);
}

#[test]
fn a_table_can_be_opened_beyond_what_is_read_at_first() {
    let session = run(&format!("{DEFINITIONS} R=rows(900,[]);"));
    let mut memory = HeapMemory::default();
    let mut shown = 0;
    while shown < 650 {
        let drawing = draw_heap(&graph(&session, memory.opened()), HeapView::Shapes, 47, 30, &mut memory);
        let Some(SpotSubject::Fold(fold)) = drawing.spots.last().map(|spot| &spot.subject) else { panic!("no fold") };
        let rows = lines(&drawing).iter().filter(|line| line.ends_with("\"row\"")).count();
        assert!(rows > shown, "the fold after row {shown} does not open");
        shown = rows;
        memory.open(*fold);
    }
}

/// Each version of a search tree adds a copy of one path, so the keys on all paths are all the nodes there are.
#[test]
fn trees_that_share_branches_show_each_node_once_and_each_sharing() {
    for seed in 0..cases(20) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut keys: Vec<usize> = (100..100 + random.usize(5..13)).collect();
        random.shuffle(&mut keys);
        let (old, added) = keys.split_at(keys.len() - 2);
        let program = format!("T=build({old:?},[]); U=insert(T,{}); V=insert(U,{});", added[0], added[1]);
        let graph = graph_of(&program);
        let nodes = graph.objects.len() / 3;
        let pointers =
            graph.objects.values().flat_map(|object| object.body.contents()).filter_map(HeapContent::pointer);
        let extra_pointers = pointers.count() + graph.names.len() - nodes;

        let width = random.usize(44..120);
        let text = lines(&draw_heap(&graph, HeapView::Shapes, width, 60, &mut HeapMemory::default())).join("\n");
        let drawn = text.split(|character: char| !character.is_ascii_digit()).filter(|word| word.len() == 3).count();
        assert_eq!(drawn, nodes, "{program}\n{text}");
        // A name has an arrowhead too. A letter stands at each pointer, and with an arrowhead at its target.
        let letters: FxHashSet<&str> = text.match_indices('(').map(|(at, _)| &text[at..at + 3]).collect();
        let marks = text.matches(['▸', '◂', '▴', '▾', '(']).count();
        assert_eq!(marks, extra_pointers + graph.names.len() + 2 * letters.len(), "{program}\n{text}");
    }
}

#[test]
fn the_size_that_is_asked_for_is_enough() {
    for program in ["t=full(3,1);", "L=upto(12,[]); M=[[1],[2]];", STAFF] {
        let graph = graph_of(program);
        let (width, height) = heap_size(&graph, HeapView::Automatic, 60, 30);
        let drawing = draw_heap(&graph, HeapView::Automatic, 60, height, &mut HeapMemory::default());
        assert_eq!(drawing.rows.len(), height, "{program}");
        assert!(drawing.rows.iter().all(|row| row.width() <= width), "{program}");
    }
}

#[test]
fn the_drawings_in_the_manual_are_those_that_heap_prints() {
    let page = include_str!("../../../docs/heap.md");
    let blocks: Vec<(&str, &str)> =
        page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect();
    assert_eq!(blocks.len(), 4);
    for [(command, program), (_, drawing)] in blocks.as_chunks().0 {
        let mut debugger = crate::Debugger::new("test.cl", program, &Settings::default()).unwrap();
        debugger.command("continue").unwrap();
        assert_eq!(debugger.command(command).unwrap(), format!("Heap\n{drawing}"));
    }
}

#[test]
fn a_long_list_is_drawn_the_same_from_only_what_its_pane_could_show() {
    let session = run(&format!("{DEFINITIONS} A=upto(20000,[]); B=A[>][>][>]; C=upto(3000,[]); D=[0|C];"));
    let whole = graph(&session, &FxHashSet::default());
    let roots: Vec<HeapRoot> = whole.names.iter().map(|name| name.root.clone()).collect();
    let mut smaller = 0;
    for (width, height) in [(24, 5), (38, 8), (52, 11), (78, 20), (118, 30), (198, 46)] {
        for view in [HeapView::Automatic, HeapView::Cells, HeapView::Shapes] {
            let memory = HeapMemory::default();
            let (journal, overwritten) = (&Default::default(), &Default::default());
            let reach = memory.reach(view, width, height);
            let request = HeapRequest { roots: &roots, journal, overwritten, adds_changes: false, reach };
            let part = HeapGraph::read(&session, &request);
            smaller += usize::from(part.objects.len() < whole.objects.len());
            let draw = |graph: &HeapGraph| lines(&draw_heap(graph, view, width, height, &mut memory.clone()));
            assert_eq!(draw(&part), draw(&whole), "{view:?} in {width} by {height}");
        }
    }
    assert!(smaller >= 6);
}
