using System.Collections.Concurrent;

namespace NetResilience.Jobs.Tests;

/// <summary>Keeps a run's news, and spells fields as flags.</summary>
internal sealed class RecordingListener : JobListener
{
    public ConcurrentQueue<string> Notes { get; } = [];

    public ConcurrentQueue<string> Warnings { get; } = [];

    public override string Spell(string field) => $"--{field}";

    public override void OnNote(string text) => Notes.Enqueue(text);

    public override void OnWarning(string text) => Warnings.Enqueue(text);
}
