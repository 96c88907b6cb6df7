using MemoryPack;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Encodes a space that is not revised in the bytes of release 0.1.0, so that its journals still answer the tasks.
/// </summary>
internal sealed class SearchSpaceFormatter : MemoryPackFormatter<SearchSpace>
{
    private const byte FirstMembers = 8;
    private const byte RevisedMembers = 9;
    private const double NoCutOffCost = -1;

    public override void Serialize<TBufferWriter>(
        ref MemoryPackWriter<TBufferWriter> writer,
        scoped ref SearchSpace? value
    )
    {
        SearchSpace space = value!;
        writer.WriteObjectHeader(space.IsRevised ? RevisedMembers : FirstMembers);
        writer.WritePackable(space.Settings);
        writer.WriteUnmanaged(space.Keep);
        writer.WriteUnmanagedArray(space.Chosen);
        writer.WriteUnmanagedArray(space.Costs);
        writer.WriteUnmanagedArray(space.Kept);
        writer.WriteUnmanaged(space.KeptByDefault, space.BothDirections, space.Budget);
        if (space.IsRevised)
            writer.WriteUnmanaged(space.CutOffCost ?? NoCutOffCost);
    }

    public override void Deserialize(ref MemoryPackReader reader, scoped ref SearchSpace? value)
    {
        if (!reader.TryReadObjectHeader(out byte members) || members is not (FirstMembers or RevisedMembers))
            throw new InvalidDataException("A task has no search space.");

        value = new SearchSpace(
            Settings: reader.ReadPackable<SolveSettings>()!,
            Keep: reader.ReadUnmanaged<int>(),
            Chosen: reader.ReadUnmanagedArray<int>(),
            Costs: reader.ReadUnmanagedArray<double>(),
            Kept: reader.ReadUnmanagedArray<double>(),
            KeptByDefault: reader.ReadUnmanaged<double>(),
            BothDirections: reader.ReadUnmanaged<bool>(),
            Budget: reader.ReadUnmanaged<double>()
        );
        if (members == FirstMembers)
            return;

        double cutOffCost = reader.ReadUnmanaged<double>();
        value = value with { IsRevised = true, CutOffCost = cutOffCost == NoCutOffCost ? null : cutOffCost };
    }
}
