using Akka.Actor;
using NetResilience.Cluster.Hosting;

namespace NetResilience.Cluster.Tests;

/// <summary>Time that passes only when a test says so. Under its tuning no timer fires.</summary>
internal sealed class ManualTime : TimeProvider
{
    private long _ticks;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public Tuning Tuning => new() { Tick = TimeSpan.FromHours(1), Time = this };

    public override long GetTimestamp() => Interlocked.Read(ref _ticks);

    /// <summary>Lets time pass, after the actor has dealt with all earlier messages, and gives it a tick.</summary>
    public async Task PassAsync(IActorRef actor, double seconds)
    {
        await actor.Ask<ActorIdentity>(new Identify(0), Eventually.Patience);
        Interlocked.Add(ref _ticks, TimeSpan.FromSeconds(seconds).Ticks);
        actor.Tell(Tick.Instance, ActorRefs.NoSender);
        await actor.Ask<ActorIdentity>(new Identify(0), Eventually.Patience);
    }
}
