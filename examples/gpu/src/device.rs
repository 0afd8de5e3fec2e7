//! Numbered buffers on a Vulkan device, and the kernels that work on them. Nothing here knows dsplit's schemes.

use bytemuck::{Pod, Zeroable};
use std::error::Error;
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages as Usage, Features};

pub type Cell = [f64; 2];
pub type Failure = Box<dyn Error>;

pub const MAX_TERMS: usize = dsplit::registers::Sum::MAX_TERMS;
const GROUP: usize = 64;
/// The host reads the device through a buffer of so many bytes.
const WINDOW: u64 = 4096;

/// As in `wave.wgsl`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Term {
    pub weight: f64,
    pub first: u32,
    pub less: u32,
}

/// As in `wave.wgsl`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Operation {
    pub terms: [Term; MAX_TERMS],
    pub gain: f64,
    pub time: f64,
    pub relative: f64,
    pub absolute: f64,
    pub count: u32,
    pub written: u32,
    pub source: u32,
    pub padding: u32,
}

#[derive(Clone, Copy)]
pub enum Kernel {
    Stage,
    Combine,
    Norm,
}

pub struct Device {
    device: wgpu::Device,
    queue: wgpu::Queue,
    shape: [usize; 2],
    registers: Vec<wgpu::Buffer>,
    operation: wgpu::Buffer,
    largest: wgpu::Buffer,
    window: wgpu::Buffer,
    /// The kernels, which are compiled for the number of registers.
    kernels: Option<([wgpu::ComputePipeline; 3], wgpu::BindGroup)>,
    /// How often each kernel has been launched.
    pub launches: [u64; 3],
    /// All that the host has read.
    pub bytes_read: u64,
}

/// The first Vulkan device that has `f64`.
pub fn open() -> Result<(wgpu::Device, wgpu::Queue), Failure> {
    let adapters = wgpu::Instance::default().enumerate_adapters(wgpu::Backends::VULKAN);
    let adapter =
        adapters.into_iter().find(|adapter| adapter.features().contains(Features::SHADER_F64));
    let adapter = adapter.ok_or(
        "no Vulkan device has f64: install a driver, such as Mesa's `mesa-vulkan-drivers`",
    )?;
    println!("on {}", adapter.get_info().name);
    let wanted = wgpu::DeviceDescriptor {
        required_features: Features::SHADER_F64,
        required_limits: adapter.limits(),
        ..Default::default()
    };
    Ok(pollster::block_on(adapter.request_device(&wanted))?)
}

impl Device {
    /// Makes a device that has `state` in register 0.
    pub fn new(
        (device, queue): (wgpu::Device, wgpu::Queue),
        shape: [usize; 2],
        state: &[Cell],
    ) -> Self {
        let buffer = |contents: &[u8], usage| {
            device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents,
                usage,
            })
        };
        Self {
            registers: vec![buffer(bytemuck::cast_slice(state), Usage::STORAGE | Usage::COPY_SRC)],
            operation: buffer(
                bytemuck::bytes_of(&Operation::default()),
                Usage::STORAGE | Usage::COPY_DST,
            ),
            largest: buffer(&[0; 4], Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST),
            window: buffer(&[0; WINDOW as usize], Usage::MAP_READ | Usage::COPY_DST),
            kernels: None,
            launches: [0; 3],
            bytes_read: 0,
            device,
            queue,
            shape,
        }
    }

    /// How many buffers have the size of the state.
    pub fn buffers(&self) -> usize {
        self.registers.len()
    }

    /// Makes at least `count` registers.
    pub fn reserve(&mut self, count: usize) -> Result<(), Failure> {
        if count + 2 > self.device.limits().max_storage_buffers_per_shader_stage as usize {
            return Err(format!("a kernel on this device cannot see {count} registers").into());
        }
        while self.registers.len() < count {
            let (size, usage) = (self.registers[0].size(), Usage::STORAGE);
            self.registers.push(self.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size,
                usage,
                mapped_at_creation: false,
            }));
            self.kernels = None;
        }
        Ok(())
    }

    /// WGSL cannot index a list of buffers, so `load` and `store` have a case for each.
    fn source(&self) -> String {
        let each = |line: &dyn Fn(usize) -> String| {
            (0..self.registers.len()).map(line).collect::<String>()
        };
        let [rows, columns] = self.shape;
        format!(
            "const ROWS = {rows}u; const COLUMNS = {columns}u; const GROUP = {GROUP}u; const MAX_TERMS = {MAX_TERMS}u;
            {}
            fn load(r: u32, cell: u32) -> vec2<f64> {{ switch r {{ {} default: {{ return vec2(0.0lf); }} }} }}
            fn store(r: u32, cell: u32, x: vec2<f64>) {{ switch r {{ {} default: {{}} }} }}
            {}",
            each(&|r| format!("@group(0) @binding({}) var<storage, read_write> r{r}: array<vec2<f64>>;", r + 2)),
            each(&|r| format!("case {r}u: {{ return r{r}[cell]; }}")),
            each(&|r| format!("case {r}u: {{ r{r}[cell] = x; }}")),
            include_str!("wave.wgsl"),
        )
    }

    fn compile(&self) -> ([wgpu::ComputePipeline; 3], wgpu::BindGroup) {
        let (device, buffers) = (&self.device, || {
            (0..).zip([&self.operation, &self.largest].into_iter().chain(&self.registers))
        });
        let kinds: Vec<_> = buffers()
            .map(|(binding, _)| {
                let ty = wgpu::BufferBindingType::Storage { read_only: binding == 0 };
                let ty = wgpu::BindingType::Buffer {
                    ty,
                    has_dynamic_offset: false,
                    min_binding_size: None,
                };
                wgpu::BindGroupLayoutEntry {
                    binding,
                    visibility: wgpu::ShaderStages::COMPUTE,
                    ty,
                    count: None,
                }
            })
            .collect();
        let group = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &kinds,
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[&group],
            ..Default::default()
        });
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(self.source().into()),
        });
        let pipelines = ["stage", "combine", "norm"].map(|name| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(name),
                layout: Some(&layout),
                module: &module,
                entry_point: Some(name),
                compilation_options: Default::default(),
                cache: None,
            })
        });
        let entries: Vec<_> = buffers()
            .map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            })
            .collect();
        (
            pipelines,
            device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &group,
                entries: &entries,
            }),
        )
    }

    /// Queues one kernel over all cells, and does not wait for it.
    pub fn launch(&mut self, kernel: Kernel, operation: &Operation) {
        let kernels = self.kernels.take().unwrap_or_else(|| self.compile());
        self.queue.write_buffer(&self.operation, 0, bytemuck::bytes_of(operation));
        let mut commands = self.device.create_command_encoder(&Default::default());
        let mut pass = commands.begin_compute_pass(&Default::default());
        pass.set_pipeline(&kernels.0[kernel as usize]);
        pass.set_bind_group(0, &kernels.1, &[]);
        pass.dispatch_workgroups((self.shape[0] * self.shape[1]).div_ceil(GROUP) as u32, 1, 1);
        drop(pass);
        self.queue.submit([commands.finish()]);
        self.kernels = Some(kernels);
        self.launches[kernel as usize] += 1;
    }

    /// Waits for the device, and reads one of its buffers.
    fn read(&mut self, buffer: &wgpu::Buffer) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::new();
        for start in (0..buffer.size()).step_by(WINDOW as usize) {
            let (length, mut commands) = (
                WINDOW.min(buffer.size() - start),
                self.device.create_command_encoder(&Default::default()),
            );
            commands.copy_buffer_to_buffer(buffer, start, &self.window, 0, length);
            self.queue.submit([commands.finish()]);
            let (sender, mapped) = std::sync::mpsc::channel();
            self.window.map_async(wgpu::MapMode::Read, .., move |outcome| _ = sender.send(outcome));
            self.device.poll(wgpu::PollType::wait_indefinitely())?;
            mapped.recv()??;
            bytes.extend_from_slice(&self.window.get_mapped_range(..length));
            self.window.unmap();
        }
        self.bytes_read += buffer.size();
        Ok(bytes)
    }

    /// Runs the norm's kernel, and reads the one number that it leaves.
    pub fn largest(&mut self, operation: &Operation) -> Result<f32, Failure> {
        self.queue.write_buffer(&self.largest, 0, &[0; 4]);
        self.launch(Kernel::Norm, operation);
        Ok(bytemuck::pod_read_unaligned(&self.read(&self.largest.clone())?))
    }

    /// Brings register 0 back to the host.
    pub fn state(&mut self) -> Result<Vec<Cell>, Failure> {
        let bytes = self.read(&self.registers[0].clone())?;
        Ok(bytes.chunks(size_of::<Cell>()).map(bytemuck::pod_read_unaligned).collect())
    }
}
