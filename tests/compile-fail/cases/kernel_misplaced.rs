#[dsplit::kernel]
struct Flux;

#[dsplit::kernel(unroll = 4)]
fn flux(_: Flux) {}

fn main() {
    flux(Flux);
}
