using Akka.Actor;
using NetResilience.Analyses.Work;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;
using NetResilience.Networks;

namespace NetResilience.Cluster.Workers;

/// <summary>Asks a gateway for its <see cref="NodeLoad"/>.</summary>
internal sealed record GetLoad;

/// <summary>Tells a gateway to give up its tasks and take no more. It answers with the same message.</summary>
internal sealed record StopServing;

/// <summary>
/// A node's entry point for coordinators: takes tasks, fetches their models, and passes them to the worker
/// entities. All answers leave through it, so that a pong never overtakes a result.
/// </summary>
internal sealed class Gateway : TickingActor
{
    public const string Name = "gateway";

    private const int ScenarioEntities = 1024;

    private readonly WorkerResources _resources;
    private readonly IActorRef _region;
    private readonly string _address;
    private readonly string _shard;
    private readonly ModelStore _models;
    private readonly Dictionary<IActorRef, JobSession> _jobs = [];
    private readonly HashSet<string> _entities = [];
    private readonly Outbox _outbox = new(Context.Self);
    private bool _isStopping;
    private long _tasksDone;
    private int _modelsReceived;

    public Gateway(WorkerResources resources, IActorRef region, string address, string shard, Tuning tuning)
        : base(tuning)
    {
        _resources = resources;
        _region = region;
        _address = address;
        _shard = shard;
        _models = new ModelStore(resources.Cache, tuning.CacheBytes / 2);
        Receive<ProbeShard>(probe => _entities.Add(probe.Entity));
        Receive<Executed>(Answer);
        Receive<Decoded>(OnDecoded);
        Receive<GetLoad>(_ => Sender.Tell(Load()));
        Receive<StopServing>(Stop);
        Receive<FlushOutbox>(_ => _outbox.Flush());
        Receive<IWireMessage>(FromCoordinator);
    }

    private bool HasShard => _entities.Count > 0;

    protected override void OnTick()
    {
        if (!HasShard && _resources.Threads.Count > 0)
            _region.Tell(new ProbeShard());
        foreach (JobSession abandoned in _jobs.Values.Where(job => Now - job.LastHeard > Tuning.HeadSilence).ToList())
            End(abandoned);
        foreach (StoredModel stuck in _models.Models.Where(model => Now - model.LastAsked > 2 * Tuning.Tick))
            RequestNextChunk(stuck);
        _models.Trim();
    }

    protected override void PostStop() => _jobs.Values.ToList().ForEach(End);

    private void FromCoordinator(IWireMessage frame)
    {
        if (_isStopping)
            return;
        if (!_jobs.TryGetValue(Sender, out JobSession? job))
        {
            job = new JobSession(Sender);
            _jobs.Add(Sender, job);
        }

        job.LastHeard = Now;
        foreach (IWireMessage message in job.FrameReader.Open(frame))
            Handle(job, message);
    }

    private void Handle(JobSession job, IWireMessage message)
    {
        switch (message)
        {
            case Ping ping:
                // A coordinator recognises a new node only by a pong that is a frame of its own.
                _outbox.Flush();
                Sender.Tell(new Pong(ping.Number, _address, _resources.Threads.Count, [.. job.Tasks.Keys]));
                break;
            case RunTask task when !job.Tasks.ContainsKey(task.Id):
                Take(job, task);
                break;
            case DropTask drop:
                job.Tasks.Remove(drop.Id, out HeldTask? dropped);
                dropped?.Dropped.Cancel();
                break;
            case ModelChunk chunk:
                OnChunk(chunk);
                break;
            case JobEnded:
                End(job);
                break;
        }
    }

    private void Take(JobSession job, RunTask message)
    {
        StoredModel stored = _models.Use(message.ModelHash, job);
        var task = new HeldTask(job, message, stored, new CancellationTokenSource());
        job.Tasks.Add(message.Id, task);
        if (task.Model.Model is { } model)
        {
            Start(task, model);
            return;
        }

        task.Model.WaitingTasks.Add(task);
        if (task.Model.LastAsked is null)
            RequestNextChunk(task.Model);
    }

    // A task with an affinity keeps its entity from round to round; the others share one entity for each thread.
    private void Start(HeldTask task, TrafficModel model)
    {
        string entity = task.Message.Affinity is { } affinity
            ? $"scenario-{(uint)affinity % ScenarioEntities}"
            : $"lane-{task.Message.Id % Math.Max(_resources.Threads.Count, 1)}";
        _entities.Add(entity);
        var context = new WorkContext(model, task.Model, _resources.Cache, task.Dropped.Token);
        _region.Tell(new Execute(entity, task, context));
    }

    // Chunks are pulled one by one, so that a large model never crowds pings off a slow line.
    private void RequestNextChunk(StoredModel model)
    {
        model.WaitingTasks.RemoveAll(task => task.Dropped.IsCancellationRequested);
        model.LastAsked = null;
        if (model.Received is null || model.WaitingTasks.Count == 0)
            return;
        model.LastAsked = Now;
        JobSession lastHeard = model.WaitingTasks.MaxBy(task => task.Job.LastHeard)!.Job;
        lastHeard.Coordinator.Tell(new NeedModel(model.Hash, (int)model.Received.Length));
    }

    private void OnChunk(ModelChunk chunk)
    {
        StoredModel? model = _models.Append(chunk);
        if (model is null)
            return;
        if (chunk.TotalLength > Framing.MaxBytes)
            OnDecoded(new Decoded(model, null, "the model is larger than 1 GiB"));
        else if (model.Received!.Length < chunk.TotalLength)
            RequestNextChunk(model);
        else
            StartDecoding(model);
    }

    private void StartDecoding(StoredModel model)
    {
        byte[] bytes = model.Received!.ToArray();
        model.Received = null;
        _modelsReceived++;
        Task<TrafficModel> decoding = Task.Run(() => ModelStore.Decode(model.Hash, bytes));
        decoding.PipeTo(
            Self,
            success: decoded => new Decoded(model, decoded, ""),
            failure: cause => new Decoded(model, null, cause.GetBaseException().Message)
        );
    }

    private void OnDecoded(Decoded decoded)
    {
        decoded.Stored.Model = decoded.Model;
        if (decoded.Model is null)
            _models.Remove(decoded.Stored);
        foreach (HeldTask task in decoded.Stored.WaitingTasks)
        {
            if (decoded.Model is null)
                Answer(new Executed(task, new TaskFailed(task.Message.Id, decoded.Fault)));
            else
                Start(task, decoded.Model);
        }

        decoded.Stored.WaitingTasks.Clear();
    }

    private void Answer(Executed executed)
    {
        HeldTask task = executed.Task;
        _models.ReleaseCacheIfRemoved(task.Model);
        if (task.Dropped.IsCancellationRequested || executed.Reply is null)
            return;
        task.Job.Tasks.Remove(task.Message.Id);
        if (executed.Reply is TaskDone)
            _tasksDone++;
        _outbox.Post(task.Job.Coordinator, executed.Reply);
    }

    private void End(JobSession job)
    {
        foreach (HeldTask task in job.Tasks.Values)
            task.Dropped.Cancel();
        _jobs.Remove(job.Coordinator);
        _models.Release(job);
    }

    private void Stop(StopServing command)
    {
        _isStopping = true;
        _outbox.Flush();
        foreach (JobSession job in _jobs.Values.ToList())
        {
            job.Coordinator.Tell(new NodeStopping());
            End(job);
        }

        Sender.Tell(command);
    }

    private NodeLoad Load() =>
        new()
        {
            Threads = _resources.Threads.Count,
            TasksDone = _tasksDone,
            TasksHeld = _jobs.Values.Sum(job => job.Tasks.Count),
            ModelsHeld = _models.Models.Count,
            ModelsReceived = _modelsReceived,
            CacheBytes = _models.Bytes + _resources.Cache.Bytes,
            Shard = HasShard && !_isStopping ? _shard : null,
            Entities = _entities.Count,
        };

    private sealed record Decoded(StoredModel Stored, TrafficModel? Model, string Fault);
}
