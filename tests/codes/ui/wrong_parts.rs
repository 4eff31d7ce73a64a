use burst_codes::prelude::*;

#[derive(Debug)]
struct Mine(Vt);

impl Build for Mine {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Vt::build(length, params).map(Self)
    }
}

impl Family for Mine {
    burst_codes::forward!(self => self.0; Family);
}

impl SingleDeletionCode for Mine {
    burst_codes::forward!(self => self.0; find_slip);
}

fn main() {
    let _ = Code::<Crc<AtMost<U4>>>::new(100);
    let _ = Crc::<AtMost<U4>>::new(100);
    let _ = Code::<LevelIntersection<(Mine, Exact<U2>)>>::new(100);
    let _ = LevelIntersection::<(Mine, Exact<U2>)>::new(100);
}
