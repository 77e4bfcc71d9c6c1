use super::{Driver, Headless, ROOMY, SMALL, key};
use crate::dialect::Dialect;
use crate::testing::settings;
use crate::workspace::examples::EXAMPLES;

const UPTO: &str = "upto(n,L): n==0? L: upto(n-1,[n|L]);\n";
const TREE: &str = "t=[2,[1,[],[]],[3,[],[]]];\nL=[7,8];\n";

#[test]
fn v_goes_through_cells_shapes_and_raw_words() {
    let mut driver = Driver::new("M=[[1,2],[3,4]];", ROOMY);
    driver.press("c6").shows("╰─▸[3|•]─▸[4|/]");
    driver.press("v").shows("1  3  4").lacks("[3|•]");
    driver.press("v").shows("cell int 3");
    driver.press("v").shows("╰─▸[3|•]─▸[4|/]");
}

#[test]
fn a_tree_is_a_shape_until_cells_are_asked_for() {
    let mut driver = Driver::new(TREE, ROOMY);
    driver.press("c").shows("╭──┴──╮").shows("[7|•]─▸[8|/]");
    driver.press(":heap cells\n").lacks("┴").shows("t ─▸[2|•]");
    driver.press(":heap L\n").shows("only L").shows("[7|•]").lacks("[2|•]");
    driver.press("r").shows("`L` leads to nothing");
    driver.press("c:heap\n").shows("t ─▸[2|•]");
    driver.press(":heap [0|L]\n").shows("Heap from [0|L]").shows("[0|•]─▸[7|•]─▸[8|/]");
}

#[test]
fn a_parameter_that_heap_is_narrowed_to_is_that_of_the_selected_frame() {
    let mut driver = Driver::new("len(L): L==[]? 0: 1+len(L[>]);\n^len([5,6,7]);", ROOMY);
    driver.press(":break len\nc:heap L\n").shows("L#1 ─▸[5|•]");
    driver.press("c").shows("L#2 ─▸[6|•]").lacks("[5|•]");
    driver.press("u").shows("L#1 ─▸[5|•]");
}

#[test]
fn the_cursor_goes_from_box_to_box_and_names_its_place() {
    let mut driver = Driver::new("M=[[1,2],[3,4]];", ROOMY);
    driver.press("c6↓").shows("`M[0]`").press("→").shows("`M[1]`").press("↓").shows("`M[1][0]`");
    driver.press("→");
    assert_eq!(driver.lit(|theme| theme.mark)[0], "[4|/]");
    driver.press("p").shows("M[1][1] = 4");
}

#[test]
fn enter_opens_a_fold_which_stays_open_after_a_step() {
    let mut driver = Driver::new(&format!("{UPTO}L=upto(400,[]);\nend=0;\n^end;"), SMALL);
    driver.press(":break 3\nc6z⇲");
    while driver.lit(|theme| theme.mark).iter().all(|text| !text.ends_with("more")) {
        driver.press("→");
    }
    driver.shows("Enter to open").lacks("[65|•]").press("\n⇲").shows("[65|•]");
    driver.press("s⇲").shows("[65|•]");
}

#[test]
fn cells_keep_their_places_while_a_tail_call_drops_the_first_ones() {
    let mut driver = Driver::new("last(L): L[>]==[]? L[.]: last(L[>]);\n^last([1,2,3]);", ROOMY);
    let place = driver.press(":break last\nc").find("[3|/]");
    assert_eq!(driver.press("c").lacks("[1|•]").find("[3|/]"), place);
    assert_eq!(driver.press("C").shows("[1|•]").find("[3|/]"), place);
}

#[test]
fn the_last_write_is_marked_in_every_view_and_from_either_side() {
    let source = "M=[[1,2],[3,4]];\nset*(X): {! X[1][0]=9 !} 0;\n^set(M);";
    for view in ["cells", "shapes"] {
        let mut driver = Driver::new(source, ROOMY);
        driver.press(&format!(":break set\nc:heap {view}\nzs")).shows("was 3").press("s").lacks("was 3");
        let lit = driver.press("S").shows("was 3").lit(|theme| theme.changed);
        assert!(lit == ["[9|•]"] || lit == ["9"], "{lit:?}");
    }
}

#[test]
fn half_of_a_value_is_never_drawn() {
    let mut driver = Driver::new("A=[5];\nL=[A];\nL[0]=7;\n^L;", ROOMY);
    driver.press(":break 3\nc:heap cells\nz");
    while !driver.screen().contains("L ─▸[7|/]") {
        driver.shows("L ─▸[•|/]").shows("▴").press("m");
    }
}

#[test]
fn every_glyph_of_the_diagram_has_an_ascii_form() {
    let source = "t=[\"+\",[\"*\",1,2],3];\nf=[1,[2],[3],[4]];\nj={\"a\":t,\"b\":2,\"c\":f};\n";
    let mut driver = Driver::new(source, (80, 36));
    driver.app.screen.look.ascii = true;
    driver.press("c6z").shows("+--+--+").lacks("|?").lacks("-?").lacks("?a");
    driver.press(":heap cells\n>^1;again=t;\nc").shows("\\again");
}

#[test]
fn the_examples_are_drawn_inside_instructions_too() {
    for example in EXAMPLES {
        let mut driver = Driver::with(Some(example.document(Dialect::default())), &settings(), (50, 16));
        driver.press(":heap shapes\n");
        for _ in 0..12 {
            driver.press("ssmmmmmmm").shows("HEAP shapes");
        }
    }
}

#[test]
fn far_down_a_long_list_a_name_has_the_cells_before_it_and_a_pointer_is_followed() {
    let mut driver = Driver::new(&format!("{UPTO}L=upto(9000,[]);\nfar=L[>900];"), ROOMY);
    driver.press("c6z").shows("…850 more─▸[901|•]");
    let mut driver = Driver::new(&format!("{UPTO}L=upto(9000,[]);\ninner=[77];\nL[900]=inner;"), ROOMY);
    driver.press("c6z").shows("…850 more─▸[•|•]").shows("[77|/]");
    let mut driver = Driver::new(&format!("{UPTO}L=upto(9000,[]);"), ROOMY);
    driver.press("c6z").shows("[1|•]─▸[2|•]").shows("…6,000+ more");
}

#[test]
fn no_box_moves_when_the_same_moment_is_drawn_again() {
    let program = "moves(n,a,b,c): n==0? []: moves(n-1,a,c,b)+[[a,b]|moves(n-1,c,b,a)];\n^moves(3,\"A\",\"B\",\"C\");";
    let mut driver = Driver::new(program, ROOMY);
    for _ in 0..200 {
        driver.app.handle(&key('s'), &mut Headless);
        assert_eq!(driver.screen(), driver.screen());
    }
}
