//! Reads drawings of random heaps as a person would, from their characters alone, and compares them with MEM.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{graph, lines, run};
use crate::inspect::heap::HeapName;
use crate::instruction::Type;
use crate::machine::{Address, Value};
use crate::present::heap::{HeapMemory, HeapView, draw_heap};
use crate::session::Session;
use crate::testing::cases;

/// A column and a row, or a step from one to the next.
type PicturePosition = (isize, isize);

const UP: PicturePosition = (0, -1);
const DOWN: PicturePosition = (0, 1);
const LEFT: PicturePosition = (-1, 0);
const RIGHT: PicturePosition = (1, 0);

/// Lists and jsons that point at each other at random, some of them by their tails, and a few names for them.
fn random_program(random: &mut Rng) -> String {
    let count = random.usize(1..14);
    let lengths: Vec<usize> = (0..count).map(|_| random.usize(1..6)).collect();
    let is_json: Vec<bool> = (0..count).map(|_| random.u8(..4) == 0).collect();
    let mut program = String::new();
    for number in 0..count {
        let values = (0..lengths[number]).map(|index| {
            let value = random.i32(0..120);
            if is_json[number] { format!("\"k{index}\":{value}") } else { value.to_string() }
        });
        let values = values.collect::<Vec<_>>().join(",");
        program += &if is_json[number] {
            format!("hidden{number}={{{values}}};")
        } else {
            format!("hidden{number}=[{values}];")
        };
    }
    let pointer = |random: &mut Rng| {
        let number = random.usize(..count);
        let tails = if is_json[number] || random.bool() { 0 } else { random.usize(..lengths[number]) };
        format!("hidden{number}{}", "[>]".repeat(tails))
    };
    for number in (0..count).cycle().take(random.usize(..4 * count)) {
        let index = random.usize(..lengths[number]);
        let key = if is_json[number] { format!("\"k{index}\"") } else { index.to_string() };
        program += &format!("hidden{number}[{key}]={};", pointer(random));
    }
    // Some of these fail, on a json or on a list that is a cycle already.
    for _ in 0..random.usize(..4) {
        program += &format!("hidden={}+{};", pointer(random), pointer(random));
    }
    for name in ["A", "B", "C"] {
        program += &format!("{name}={};", pointer(random));
    }
    program
}

/// What stands in a box.
#[derive(Debug)]
enum Seen {
    Text(String),
    /// The box that a line or a letter leads to, by its top left corner.
    Box(PicturePosition),
}

struct Picture {
    rows: Vec<Vec<char>>,
    /// For each square of a box, its top left corner.
    boxes: FxHashMap<PicturePosition, PicturePosition>,
    lines_followed: usize,
    letters_followed: usize,
}

impl Picture {
    fn new(lines: &[String]) -> Self {
        let rows = lines.iter().map(|line| line.chars().collect()).collect();
        let mut picture = Self { rows, boxes: FxHashMap::default(), lines_followed: 0, letters_followed: 0 };
        for corner in picture.positions() {
            let (closer, last) = match picture.at(corner) {
                '[' => (']', '['),
                '{' => ('}', '{'),
                '┌' => ('┐', '└'),
                _ => continue,
            };
            let right = (corner.0..).find(|x| picture.at((*x, corner.1)) == closer).unwrap();
            let bottom = (corner.1..).find(|y| picture.at((corner.0, *y)) == last).unwrap();
            for y in corner.1..=bottom {
                picture.boxes.extend((corner.0..=right).map(|x| ((x, y), corner)));
            }
        }
        picture
    }

    fn positions(&self) -> Vec<PicturePosition> {
        let row = |(y, row): (usize, &Vec<char>)| (0..row.len() as isize).map(move |x| (x, y as isize));
        self.rows.iter().enumerate().flat_map(row).collect()
    }

    fn at(&self, (x, y): PicturePosition) -> char {
        self.rows.get(y as usize).and_then(|row| row.get(x as usize)).copied().unwrap_or(' ')
    }

    fn has_text(&self, (x, y): PicturePosition, text: &str) -> bool {
        text.chars().zip(x..).all(|(character, x)| self.at((x, y)) == character)
    }

    /// The box that the line from `at` leads to.
    fn follow(&mut self, mut at: PicturePosition, mut heading: PicturePosition) -> PicturePosition {
        self.lines_followed += 1;
        loop {
            at = (at.0 + heading.0, at.1 + heading.1);
            assert!(!self.boxes.contains_key(&at), "a line runs into a box at {at:?}");
            heading = match (self.at(at), heading) {
                ('│', _) | ('─', LEFT | RIGHT) => heading,
                ('╭', UP) | ('╰', DOWN) => RIGHT,
                ('╮', UP) | ('╯', DOWN) => LEFT,
                ('╭', LEFT) | ('╮', RIGHT) => DOWN,
                ('╰', LEFT) | ('╯', RIGHT) => UP,
                ('▸', RIGHT) if self.at((at.0 + 1, at.1)) == '(' => return self.letter((at.0 + 1, at.1)),
                ('▸', RIGHT) => return self.boxes[&(at.0 + 1, at.1)],
                ('▴', UP | LEFT | RIGHT) => return self.boxes[&(at.0, at.1 - 1)],
                ('▾', DOWN | LEFT | RIGHT) => return self.boxes[&(at.0, at.1 + 1)],
                (other, _) => panic!("a line ends in {other:?} at {at:?}"),
            };
        }
    }

    /// The box that has the letter at `at` for a name.
    fn letter(&mut self, at: PicturePosition) -> PicturePosition {
        self.letters_followed += 1;
        let letter: String = (at.0..).map(|x| self.at((x, at.1))).take_while(|character| *character != ')').collect();
        self.named(&(letter + ")"))
    }

    /// The one box that `name` is written at: left of it with an arrow, or after a `▾`, above that, or before it.
    fn named(&self, name: &str) -> PicturePosition {
        let is_label = |at: &PicturePosition| {
            self.has_text(*at, name) && !self.boxes.contains_key(at) && self.at((at.0 - 1, at.1)) != '▸'
        };
        let places: Vec<PicturePosition> = self.positions().into_iter().filter(is_label).collect();
        let [(mut x, y)] = places[..] else { panic!("{name} is written {} times", places.len()) };
        let end = x + name.len() as isize;
        for arrow in [" ─▸", "▸"] {
            if self.has_text((end, y), arrow) {
                return self.boxes[&(end + arrow.chars().count() as isize, y)];
            }
        }
        if self.at((end, y)) == '▾' {
            return self.boxes[&(end, y + 1)];
        }
        loop {
            x -= 1;
            match (self.at((x, y)), self.at((x, y + 1))) {
                ('▾', _) => return self.boxes[&(x, y + 1)],
                (_, '▾') => return self.boxes[&(x, y + 2)],
                _ => assert!(x > 0, "{name} points at nothing"),
            }
        }
    }

    /// The text of the box at `corner` in row `y`, without its sides, and the column of its right side.
    fn inside(&self, corner: PicturePosition, y: isize) -> (String, isize) {
        let right = (corner.0..).take_while(|x| self.boxes.get(&(*x, y)) == Some(&corner)).last().unwrap();
        ((corner.0 + 1..right).map(|x| self.at((x, y))).collect(), right)
    }

    /// The value and the link of a cell.
    fn cell(&mut self, corner: PicturePosition) -> (Seen, Option<PicturePosition>) {
        assert_eq!(self.at(corner), '[');
        let (text, right) = self.inside(corner, corner.1);
        let (value, link) = text.split_once('|').unwrap();
        let value_at = (corner.0 + 1, corner.1);
        let value = match value {
            "•" if "│╰╯".contains(self.at((value_at.0, value_at.1 + 1))) => {
                Seen::Box(self.follow(value_at, DOWN))
            }
            "•" => Seen::Box(self.follow(value_at, UP)),
            _ if value.starts_with('(') => Seen::Box(self.letter(value_at)),
            _ => Seen::Text(value.to_owned()),
        };
        (value, if link == "/" { None } else { Some(self.follow((right, corner.1), RIGHT)) })
    }

    fn fields(&mut self, corner: PicturePosition) -> Vec<(String, Seen)> {
        let rows = (corner.1..).take_while(|y| self.boxes.get(&(corner.0, *y)) == Some(&corner));
        let mut fields = Vec::new();
        for y in rows.collect::<Vec<isize>>() {
            let (text, right) = self.inside(corner, y);
            let text = text.replace(':', "");
            let [key, value] = text.split_whitespace().collect::<Vec<_>>()[..] else { continue };
            let value = match value {
                "•" => Seen::Box(self.follow((right, y), RIGHT)),
                _ if value.starts_with('(') => Seen::Box(self.letter((right - value.len() as isize, y))),
                _ => Seen::Text(value.to_owned()),
            };
            fields.push((key.to_owned(), value));
        }
        fields
    }
}

/// Walks the picture and MEM together from `roots`. Each object must be one box, and each box one object.
fn compare(picture: &mut Picture, session: &Session, roots: Vec<(Value, Seen)>) {
    let machine = session.machine();
    let mut waiting = roots;
    let mut corners: FxHashMap<Address, PicturePosition> = FxHashMap::default();
    while let Some((value, seen)) = waiting.pop() {
        let corner = match seen {
            Seen::Box(corner) => corner,
            Seen::Text(text) => {
                assert_eq!((value.type_of(), text), (Some(Type::Int), value.word.to_string()));
                continue;
            }
        };
        if let Some(known) = corners.insert(value.address(), corner) {
            assert_eq!(known, corner, "an object is drawn twice");
        } else if value.is(Type::Json) {
            let fields = picture.fields(corner);
            assert_eq!(fields.len(), machine.fields(value.address()).count());
            for (triplet, (key, seen)) in machine.fields(value.address()).zip(fields) {
                assert_eq!(machine.chars(machine.link(triplet)).collect::<String>(), key);
                waiting.push((machine.heap_value(triplet), seen));
            }
        } else {
            assert!(value.is(Type::List));
            let (held, next) = picture.cell(corner);
            let link = machine.link(value.address());
            assert_eq!(next.is_none(), link == Address::NULL);
            waiting.push((machine.heap_value(value.address()), held));
            waiting.extend(next.map(|next| (Value::new(link.0, Type::List), Seen::Box(next))));
        }
    }
    let distinct: FxHashSet<&PicturePosition> = corners.values().collect();
    assert_eq!(distinct.len(), corners.len(), "two objects share a box");
    assert_eq!(distinct, picture.boxes.values().collect(), "a box stands for nothing");
}

#[test]
fn following_the_lines_and_letters_gives_the_machines_graph() {
    let mut lines_followed = 0;
    let mut letters_followed = 0;
    // It is kept from one heap to the next, so that rows are moved apart to keep boxes in their places.
    let mut memory = HeapMemory::default();
    for seed in 0..cases(60) {
        let mut random = Rng::with_seed(seed);
        let program = random_program(&mut random);
        let session = run(&program);
        let graph = graph(&session, &FxHashSet::default());
        let width = random.usize(24..110);
        let lines = lines(&draw_heap(&graph, HeapView::Cells, width, 120, &mut memory));
        println!("seed {seed}, width {width}: {program}\n{}", lines.join("\n"));

        let mut picture = Picture::new(&lines);
        assert!(picture.rows.iter().all(|row| row.len() <= width));
        let root = |name: &HeapName| {
            let place = &name.root.place;
            (place.locate(&session).unwrap().value, Seen::Box(picture.named(&place.to_string())))
        };
        let roots: Vec<(Value, Seen)> = graph.names.iter().map(root).collect();
        assert_eq!(roots.len(), 3);
        compare(&mut picture, &session, roots);
        lines_followed += picture.lines_followed;
        letters_followed += picture.letters_followed;

        for view in [HeapView::Cells, HeapView::Shapes] {
            let drawing = draw_heap(&graph, view, width, 8, &mut HeapMemory::default());
            assert!(drawing.rows.iter().all(|row| row.width() <= width));
        }
    }
    // Both were tried, and letters stay the exception.
    assert!(letters_followed > 0 && lines_followed > 10 * letters_followed, "{lines_followed} and {letters_followed}");
}
